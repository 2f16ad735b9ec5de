package io.bcl4j.bench.ucx;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.launcher.job.LocalJob;
import java.io.IOException;
import java.util.Map;

/** Two ranks over UCX's shared memory and over its TCP on loopback, in turns with ucx_perftest. */
public final class UcxBenchmark implements Benchmark {
  private static final String SHARED = "UCX shared memory, ";
  private static final String TCP = "UCX TCP, ";
  private static final String THEIR_ADD = "ucx_perftest fetch-add";
  private static final String THEIR_PUT = "ucx_perftest 1 MB put";

  public UcxBenchmark() {}

  @Override
  public String name() {
    return "ucx";
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    for (int turn = 0; turn < (session.quick() ? 1 : 3); turn++) {
      compare(session, SHARED, "sm,self", 5_000_000, 3000);
      compare(session, TCP, "tcp,self", 30_000, 600);
      session.job(TCP, job(UcxMapJob.class, environment("tcp,self")));
    }
    session.atMost(SHARED + CoreJob.ADD, 3, SHARED + THEIR_ADD);
    session.atMost(TCP + CoreJob.ADD, 2, TCP + THEIR_ADD);
    for (String way : new String[] {SHARED, TCP}) {
      session.atLeast(way + THEIR_PUT, 0.8, way + CoreJob.PUT);
    }
    session.atLeast(TCP + UcxMapJob.GET, 50, TCP + UcxMapJob.GET_ALL);
    session.atLeast(TCP + UcxMapJob.ADD, 50, TCP + UcxMapJob.BUFFERED_ADD);
  }

  private static void compare(Session session, String way, String transports, int adds, int puts)
      throws IOException, InterruptedException {
    Map<String, String> environment = environment(transports);
    session.add(way + THEIR_ADD, "ns", Perftest.nanos(environment, "ucp_fadd", Long.BYTES, adds));
    session.add(
        way + THEIR_PUT, "ns", Perftest.nanos(environment, "ucp_put_bw", CoreJob.PUT_BYTES, puts));
    session.job(
        way, job(CoreJob.class, environment).arguments(String.valueOf(adds), String.valueOf(puts)));
  }

  private static Map<String, String> environment(String transports) {
    return Map.of("UCX_TLS", transports, "UCX_NET_DEVICES", "lo");
  }

  private static LocalJob job(Class<?> main, Map<String, String> environment) {
    LocalJob job = LocalJob.of(main).ranks(2).backend("ucx");
    environment.forEach(job::environment);
    return job;
  }
}
