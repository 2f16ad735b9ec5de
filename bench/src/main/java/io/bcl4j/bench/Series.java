package io.bcl4j.bench;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.MissingException;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import io.bcl4j.bench.report.Machine;
import io.bcl4j.bench.report.Report;
import io.bcl4j.bench.report.Results;
import io.bcl4j.bench.report.Tables;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Runs benchmarks one after another. One that cannot finish costs the others nothing. */
final class Series {
  private final boolean quick;
  private final Set<Way> ways;
  private final PrintWriter out;
  private final PrintWriter err;
  private boolean failed;

  Series(boolean quick, Set<Way> ways, PrintWriter out, PrintWriter err) {
    this.quick = quick;
    this.ways = ways;
    this.out = out;
    this.err = err;
  }

  /** Prints each benchmark's tables when it ends. Returns false if any has failed. */
  boolean run(List<Benchmark> benchmarks, Path folder) throws IOException, InterruptedException {
    Report report = new Report(quick ? "quick" : "full", Machine.describe(), new ArrayList<>());
    out.print(Tables.heading(report));
    out.flush();
    for (Benchmark benchmark : benchmarks) {
      report.sections().add(measure(benchmark));
      out.print(Tables.of(report.sections().getLast()));
      out.flush();
    }
    Results.write(report, folder);
    return !failed;
  }

  private Report.Section measure(Benchmark benchmark) throws InterruptedException {
    Session session = new Session(quick, ways);
    long start = System.nanoTime();
    double stolenBefore = Machine.stolenSeconds();
    String problem = "";
    try {
      benchmark.run(session);
    } catch (IOException | IllegalStateException e) {
      problem = String.valueOf(e.getMessage());
      failed |= !(e instanceof MissingException);
      err.println("bcl bench: " + benchmark.name() + ": " + problem.strip());
      err.flush();
    }
    return new Report.Section(
        benchmark.name(),
        benchmark.summary(),
        session.figures(),
        session.targets(),
        session.speedUps(),
        (System.nanoTime() - start) / 1e9,
        Machine.stolenSeconds() - stolenBefore,
        problem);
  }
}
