package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Workshop;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;

/** Buffered writes in a new JVM that {@code bcl run} has started, as a user's job makes them. */
public final class FirstPassBenchmark implements Benchmark {
  static final String BEST_PASS = ", best pass";

  public FirstPassBenchmark() {}

  @Override
  public String name() {
    return "first-pass";
  }

  @Override
  public String summary() {
    return "The first pass of buffered writes, beside the best of four";
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    String writes = Integer.toString(session.choose(500_000, 4_000_000));
    try (Workshop shop = new Workshop()) {
      for (String work : List.of(FirstPassJob.ARRAY, FirstPassJob.GROWING_MAP)) {
        for (int round = 0; round < session.choose(1, 5); round++) {
          List<String> command = Workshop.bclRun(2, FirstPassJob.class, work, writes);
          session.collect("", Files.readString(shop.run(command, Map.of()).output()));
        }
        session.atMost(work + Samples.FIRST_PASS, 2, work + BEST_PASS);
      }
    }
  }
}
