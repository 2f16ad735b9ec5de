package io.bcl4j.bench.peers;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import io.bcl4j.launcher.job.LocalJob;
import java.io.IOException;
import java.util.Set;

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
  public String summary() {
    return "A map over UCX TCP, beside two Hazelcast members";
  }

  @Override
  public Set<Way> ways() {
    return Set.of(Way.UCX_TCP);
  }

  @Override
  public void run(Session session) throws IOException {
    // Only the full mode is long enough for the JIT to finish with Hazelcast.
    int warmUps = session.choose(1, 15);
    int entries = session.choose(5_000, 50_000);
    int rounds = session.choose(1, 5);
    session.job("", Way.UCX_TCP.job(TcpMapJob.class), warmUps, rounds, entries);
    LocalJob members =
        Way.SHM
            .job(HazelcastJob.class)
            .jvmOptions(HAZELCAST_OPTIONS)
            .environment("HZ_PHONE_HOME_ENABLED", "false");
    session.job("", members, warmUps, rounds, entries);
    session.speedUp("TCP get, against Hazelcast", TcpMapJob.GET, HazelcastJob.GET, 2);
    session.speedUp("TCP put, against Hazelcast", TcpMapJob.PUT, HazelcastJob.SET, 1.2);
    session.speedUp(
        "TCP buffered put, against Hazelcast's setAll",
        TcpMapJob.BUFFERED_PUT,
        HazelcastJob.SET_ALL,
        8);
  }
}
