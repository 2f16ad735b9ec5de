package io.bcl4j.bench.ucx;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.MissingException;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import java.io.IOException;
import java.util.Map;
import java.util.Set;

/** Two ranks over UCX's shared memory and over its TCP on loopback, in turns with ucx_perftest. */
public final class UcxBenchmark implements Benchmark {
  private static final String THEIR_ADD = "ucx_perftest fetch-add";
  private static final String THEIR_PUT = "ucx_perftest 1 MB put";

  public UcxBenchmark() {}

  @Override
  public String name() {
    return "ucx";
  }

  @Override
  public String summary() {
    return "UCX beside ucx_perftest, and batched calls beside single ones";
  }

  @Override
  public Set<Way> ways() {
    return Set.of(Way.UCX_SHM, Way.UCX_TCP);
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    MissingException.requireCommand("ucx_perftest", "ucx-utils");
    MissingException.requireCommand("ip", "iproute2");
    for (Way way : session.picked(Way.UCX_SHM, Way.UCX_TCP)) {
      String prefix = way.label() + ", ";
      for (int turn = 0; turn < session.choose(1, 3); turn++) {
        measure(session, way, prefix);
      }
      session.atMost(prefix + CoreJob.ADD, way.isNetwork() ? 2 : 3, prefix + THEIR_ADD);
      session.atLeast(prefix + THEIR_PUT, 0.8, prefix + CoreJob.PUT);
      if (way.isNetwork()) {
        session.atLeast(prefix + UcxMapJob.GET, 60, prefix + UcxMapJob.GET_ALL);
        session.atMost(prefix + UcxMapJob.ARRAY_GET_ALL, 0.7, prefix + UcxMapJob.GET_ALL);
        session.atLeast(prefix + UcxMapJob.ADD, 50, prefix + UcxMapJob.BUFFERED_ADD);
      }
    }
  }

  private static void measure(Session session, Way way, String prefix)
      throws IOException, InterruptedException {
    int adds = way.isNetwork() ? session.choose(10_000, 30_000) : 5_000_000;
    int puts = way.isNetwork() ? session.choose(100, 300) : 3000;
    Map<String, String> environment = way.environment();
    session.add(
        prefix + THEIR_ADD, "ns", Perftest.nanos(environment, "ucp_fadd", Long.BYTES, adds));
    session.add(
        prefix + THEIR_PUT,
        "ns",
        Perftest.nanos(environment, "ucp_put_bw", CoreJob.PUT_BYTES, puts));
    session.job(prefix, way.job(CoreJob.class), adds, puts);
    if (way.isNetwork()) {
      session.job(prefix, way.job(UcxMapJob.class), session.choose(1, 3));
    }
  }
}
