package io.bcl4j.ucx;

import com.sun.management.OperatingSystemMXBean;
import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.BackendProvider;
import io.bcl4j.core.spi.JobContext;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;

/** Provides the backend {@code ucx}. */
public final class UcxProvider implements BackendProvider {
  private static final String PLAIN = "BCL_UCX_PLAIN";

  /** For {@link java.util.ServiceLoader}. */
  public UcxProvider() {}

  @Override
  public String name() {
    return "ucx";
  }

  @Override
  public List<String> diagnose() {
    Transports transports = new Transports(UcxContext.resources(), false);
    return List.of(
        "UCX " + Ucp.version(),
        "transports: " + String.join(" ", transports.resources()),
        transports.hasRdma() ? "RDMA between hosts" : "no RDMA card in use: TCP between hosts");
  }

  @Override
  public Backend open(JobContext job) {
    boolean plain = isPlain(job);
    UcxContext ucx = UcxContext.open(job.address(), job.isSingleHost(), job.size());
    try {
      return join(job, ucx, plain);
    } catch (RuntimeException | Error e) {
      ucx.close();
      Shims.removeOrphans();
      throw e;
    }
  }

  private static boolean isPlain(JobContext job) {
    String value = job.setting(PLAIN).orElse("0");
    if (!value.equals("0") && !value.equals("1")) {
      throw new IllegalArgumentException(PLAIN + " is '" + value + "', but must be 0 or 1");
    }
    return value.equals("1");
  }

  private static Backend join(JobContext job, UcxContext ucx, boolean plain) {
    List<Profile> profiles =
        job.allGather(profile(job, ucx, plain).encode()).stream().map(Profile::decode).toList();
    Routes routes = new Routes(profiles, job.rank());
    OptionalLong asked = job.segmentSize();
    long bytes =
        asked.isPresent()
            ? SegmentSize.checked(asked.getAsLong(), profiles.get(job.rank()))
            : SegmentSize.standard(profiles);
    MemorySegment segment = ucx.allocateSegment(bytes, Bitwise.spareBytes(job.size()));
    List<Contact> contacts =
        job.allGather(ucx.contact().encode()).stream().map(Contact::decode).toList();

    Endpoints endpoints =
        new Endpoints(job, ucx.worker().getNativeId(), routes, contacts, ucx.arena());
    Worker worker = new Worker(job, ucx.worker(), endpoints);
    OneSided oneSided = new OneSided(job, segment, worker, endpoints, routes, ucx.arena());
    Messages messages = new Messages(job, segment, worker, endpoints, ucx.arena());
    messages.listen(ucx.arena());
    worker.start(messages::doChores);
    return new UcxBackend(job, ucx, worker, oneSided, messages.backend(), routes);
  }

  private static Profile profile(JobContext job, UcxContext ucx, boolean plain) {
    Transports transports = ucx.transports();
    long memory =
        ((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getTotalMemorySize();
    return new Profile(
        ByteBuffer.wrap(job.address().getAddress()),
        memory,
        ucx.fillsSegment(memory),
        transports.hasRdma(),
        transports.hasSharedMemory(),
        transports.cpuAtomics(),
        plain);
  }
}
