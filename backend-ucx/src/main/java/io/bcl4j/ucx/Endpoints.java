package io.bcl4j.ucx;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.bcl4j.core.spi.JobContext;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * This rank's connections, each made on first use, and the news of one that has broken.
 *
 * <p>JUCX cannot make them: its error handler crashes the JVM when it runs inside a call that did
 * not come through JNI, because it does not find its own classes there.
 */
final class Endpoints {
  /** A connection mostly breaks because a rank has ended, and the rendezvous knows better why. */
  private static final long GRACE_NANOS = 2_000_000_000;

  private record Loss(int rank, long status, long since) {}

  private final JobContext job;
  private final long worker;
  private final Routes routes;
  private final List<Contact> contacts;
  private final long errorHandler;
  private final long[] endpoints;
  private final AtomicReference<@Nullable Loss> firstLoss = new AtomicReference<>();

  Endpoints(JobContext job, long worker, Routes routes, List<Contact> contacts, Arena arena) {
    this.job = job;
    this.worker = worker;
    this.routes = routes;
    this.contacts = contacts;
    this.endpoints = new long[job.size()];
    this.errorHandler = Native.pointerTo(this::broke, arena);
  }

  /** Returns the address of a rank's segment, in its own process. */
  long base(int rank) {
    return contacts.get(rank).base();
  }

  /** Returns the endpoint to a rank, and waits for nobody. The caller holds the worker's lock. */
  long to(int rank) {
    if (endpoints[rank] == 0) {
      endpoints[rank] = connect(rank);
    }
    return endpoints[rank];
  }

  /**
   * Asking UCX to watch the peer rules out shared memory and, in 1.22, all atomics. So it is asked
   * only where batches travel, and by both ends alike. It reports a broken connection either way.
   */
  private long connect(int rank) {
    try (Arena arena = Arena.ofConfined()) {
      long address = copy(contacts.get(rank).worker(), arena);
      long params =
          ParamLayout.endpoint(arena, address, routes.hasOnlyBatches(rank), errorHandler, rank);
      MemorySegment endpoint = arena.allocate(JAVA_LONG);
      require(Ucp.createEndpoint(worker, params, endpoint.address()), rank);
      return endpoint.get(JAVA_LONG, 0);
    }
  }

  /** Returns a new key to a rank's segment. The caller holds the worker's lock. */
  long unpackKey(int rank) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment key = arena.allocate(JAVA_LONG);
      require(Ucp.unpackKey(to(rank), copy(contacts.get(rank).key(), arena), key.address()), rank);
      return key.get(JAVA_LONG, 0);
    }
  }

  private static long copy(ByteBuffer bytes, Arena arena) {
    MemorySegment copy = arena.allocate(bytes.remaining(), Long.BYTES);
    return copy.copyFrom(MemorySegment.ofBuffer(bytes)).address();
  }

  private void require(int status, int rank) {
    if (status != Ucp.OK) {
      throw fail(rank, status);
    }
  }

  /** A {@code ucp_err_handler_cb_t}, whose argument is the rank. */
  private long broke(long rank, long endpoint, long status, long d, long e, long f) {
    lose((int) rank, (byte) status);
    return 0;
  }

  /** Notes that an operation will never complete. {@link #check} ends the waits for it. */
  void lose(int rank, long status) {
    firstLoss.compareAndSet(null, new Loss(rank, status, System.nanoTime()));
  }

  /** Returns whether any connection has broken. The job is then sure to fail. */
  boolean hasLoss() {
    return firstLoss.get() != null;
  }

  /** Throws if the job has failed, and fails it if a connection has been broken for a while. */
  void check() {
    job.pause(0);
    Loss loss = firstLoss.get();
    if (loss != null && System.nanoTime() - loss.since() > GRACE_NANOS) {
      throw fail(loss.rank(), loss.status());
    }
  }

  private RuntimeException fail(int rank, long status) {
    return job.fail(
        rank,
        "cannot be reached over UCX from rank %d (%s). If it is running, check UCX_TLS and UCX_NET_DEVICES, and open the firewall for UCX_TCP_PORT_RANGE."
            .formatted(job.rank(), Ucp.describe(status)));
  }
}
