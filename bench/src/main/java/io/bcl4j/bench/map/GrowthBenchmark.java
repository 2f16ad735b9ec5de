package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.launcher.job.LocalJob;
import java.util.List;

/** What it costs not to know a map's size, and to have a large one. */
public final class GrowthBenchmark implements Benchmark {
  public GrowthBenchmark() {}

  @Override
  public String name() {
    return "growth";
  }

  @Override
  public void run(Session session) {
    String rounds = session.quick() ? "1" : "3";
    session.job("", LocalJob.of(GrowthJob.class).ranks(4).arguments(rounds));
    session.atMost("grown map, fill", 3, "presized map, fill");
    session.atMost("grown map, addTo", 1.1, "presized map, addTo");
    session.job("", LocalJob.of(SizeJob.class).arguments(rounds));
    for (String operation : List.of("put", "get")) {
      session.atMost("80 million entries, " + operation, 1.5, "8 million entries, " + operation);
    }
    session.atMost(
        "80 million entries, memory for each", 1.2, "8 million entries, memory for each");
  }
}
