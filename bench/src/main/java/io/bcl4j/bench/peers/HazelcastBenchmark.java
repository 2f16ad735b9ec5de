package io.bcl4j.bench.peers;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.launcher.job.LocalJob;

/** Two ranks over UCX's TCP beside two Hazelcast members, on loopback, with one caller in each. */
public final class HazelcastBenchmark implements Benchmark {
  /** What Hazelcast asks for, to run at full speed. */
  private static final String[] HAZELCAST_OPTIONS = {
    "--add-modules=java.se",
    "--add-exports=java.base/jdk.internal.ref=ALL-UNNAMED",
    "--add-opens=java.base/java.lang=ALL-UNNAMED",
    "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
    "--add-opens=java.management/sun.management=ALL-UNNAMED",
    "--add-opens=jdk.management/com.sun.management.internal=ALL-UNNAMED",
    "--sun-misc-unsafe-memory-access=allow"
  };

  public HazelcastBenchmark() {}

  @Override
  public String name() {
    return "hazelcast";
  }

  @Override
  public void run(Session session) {
    // Only the full mode is long enough for the JIT to finish with Hazelcast.
    String[] warmUpsAndRounds =
        session.quick() ? new String[] {"1", "1"} : new String[] {"15", "5"};
    session.job(
        "",
        LocalJob.of(TcpMapJob.class)
            .backend("ucx")
            .environment("UCX_TLS", "tcp,self")
            .environment("UCX_NET_DEVICES", "lo")
            .arguments(warmUpsAndRounds));
    session.job(
        "",
        LocalJob.of(HazelcastJob.class)
            .jvmOptions(HAZELCAST_OPTIONS)
            .environment("HZ_PHONE_HOME_ENABLED", "false")
            .arguments(warmUpsAndRounds));
    session.atLeast(HazelcastJob.GET, 2, TcpMapJob.GET);
    session.atLeast(HazelcastJob.SET, 1.2, TcpMapJob.PUT);
    session.atLeast(HazelcastJob.SET_ALL, 8, TcpMapJob.BUFFERED_PUT);
  }
}
