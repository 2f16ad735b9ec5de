package io.bcl4j.bench.peers;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import java.io.IOException;
import java.util.Set;

/** Two ranks over UCX's TCP beside two Hazelcast members, on loopback, with one caller in each. */
public final class HazelcastBenchmark implements Benchmark {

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
    session.job("", HazelcastJob.members(HazelcastJob.class), warmUps, rounds, entries);
    session.speedUp("TCP get, against Hazelcast", TcpMapJob.GET, HazelcastJob.GET, 2);
    session.speedUp("TCP put, against Hazelcast", TcpMapJob.PUT, HazelcastJob.SET, 1.2);
    session.speedUp(
        "TCP buffered put, against Hazelcast's setAll",
        TcpMapJob.BUFFERED_PUT,
        HazelcastJob.SET_ALL,
        8);
  }
}
