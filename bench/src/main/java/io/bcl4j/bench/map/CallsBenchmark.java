package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import java.io.IOException;
import java.util.Set;

/** What the owner of a key answers by message, beside the cheapest round trip. */
public final class CallsBenchmark implements Benchmark {
  public CallsBenchmark() {}

  @Override
  public String name() {
    return "calls";
  }

  @Override
  public String summary() {
    return "Single map calls over UCX, MPI and MPJ on TCP, beside a fetch-add";
  }

  @Override
  public Set<Way> ways() {
    return Set.of(Way.UCX_TCP, Way.MPI_TCP, Way.MPJ);
  }

  @Override
  public void run(Session session) throws IOException {
    for (Way way : session.picked(Way.UCX_TCP, Way.MPI_TCP, Way.MPJ)) {
      String prefix = way.label() + ", ";
      int calls = (way == Way.MPJ ? 1 : 5) * session.choose(200, 800);
      session.job(prefix, way.job(CallsJob.class), calls, session.choose(2, 9));
      CallsJob.CALLS.forEach(
          call -> session.atMost(prefix + call, 1.5, prefix + CallsJob.FETCH_ADD));
    }
    if (session.picked(Way.UCX_TCP, Way.MPI_TCP).size() == 2) {
      session.atMost(
          Way.MPI_TCP.label() + ", " + CallsJob.FETCH_ADD,
          2,
          Way.UCX_TCP.label() + ", " + CallsJob.FETCH_ADD);
    }
  }
}
