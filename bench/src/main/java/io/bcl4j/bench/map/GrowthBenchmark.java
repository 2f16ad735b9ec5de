package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import java.io.IOException;
import java.util.List;

/** What it costs not to know a map's size, and to have a large one. */
public final class GrowthBenchmark implements Benchmark {
  public GrowthBenchmark() {}

  @Override
  public String name() {
    return "growth";
  }

  @Override
  public String summary() {
    return "A map that grows from 16 entries, and a map of ten times the size";
  }

  @Override
  public void run(Session session) throws IOException {
    int rounds = session.choose(1, 3);
    int entries = session.choose(2_000_000, 10_000_000);
    session.job("", Way.SHM.job(GrowthJob.class).ranks(4), entries, rounds);
    session.atMost("grown map, fill", 3, "presized map, fill");
    session.atMost("grown map, addTo", 1.1, "presized map, addTo");

    int millions = session.choose(1, 8);
    session.job("", Way.SHM.job(SizeJob.class), millions, session.choose(1, 5));
    for (String what : List.of("put", "get")) {
      session.atMost(SizeJob.name(10 * millions, what), 1.5, SizeJob.name(millions, what));
    }
    session.atMost(SizeJob.name(10 * millions, "memory"), 1.2, SizeJob.name(millions, "memory"));
  }
}
