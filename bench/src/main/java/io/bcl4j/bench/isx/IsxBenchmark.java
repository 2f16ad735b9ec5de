package io.bcl4j.bench.isx;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import io.bcl4j.examples.isx.IsxCommand;
import io.bcl4j.launcher.job.LocalJob;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * {@code bcl isx -n 2}, in fresh JVMs for each sample, beside a warmed-up {@code Arrays.sort} of
 * one rank's keys that has the machine to itself.
 */
public final class IsxBenchmark implements Benchmark {
  private static final String KEYS = String.valueOf(1 << 24);

  public IsxBenchmark() {}

  @Override
  public String name() {
    return "isx";
  }

  @Override
  public String summary() {
    return "bcl isx, beside Arrays.sort";
  }

  @Override
  public void run(Session session) throws IOException {
    for (int round = 0; round < session.choose(1, 3); round++) {
      session.job("", LocalJob.of(SortJob.class).ranks(1).arguments(KEYS));
      for (int job = 0; job < session.choose(2, 5); job++) {
        isx(session);
      }
    }
    session.atMost("isx total", 1.25, SortJob.FIGURE);
  }

  private static void isx(Session session) throws IOException {
    LocalJob.Result result = Way.SHM.job(IsxCommand.class).arguments("--keys-per-rank", KEYS).run();
    if (result.exitCode() != 0) {
      throw new IOException("isx failed:\n" + result.err());
    }
    Map<String, String> report =
        result
            .out()
            .lines()
            .map(line -> line.split(": ", 2))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    Samples.check("true".equals(report.get("verified")), "isx did not verify its keys");
    for (String part : List.of("warm-up", "exchange", "sort", "total")) {
      session.add("isx " + part, "ms", 1000 * Double.parseDouble(report.get(part + " seconds")));
    }
  }
}
