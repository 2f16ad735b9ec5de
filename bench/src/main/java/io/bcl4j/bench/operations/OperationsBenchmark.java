package io.bcl4j.bench.operations;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.openjdk.jmh.runner.CompilerHints;

/** Two ranks at the same operation, on each backend. Rows are "backend: family: operation". */
public final class OperationsBenchmark implements Benchmark {
  public static final String NAME = "operations";
  public static final String RATE = "calls/s";

  public OperationsBenchmark() {}

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String summary() {
    return "Each operation under each promise on each backend, with JMH";
  }

  @Override
  public Set<Way> ways() {
    return Set.of(Way.values());
  }

  /** The quick mode saves starts by giving all families one job. */
  @Override
  public void run(Session session) throws IOException {
    List<String> families = Arrays.stream(Family.values()).map(Family::name).toList();
    int together = session.choose(families.size(), 1);
    for (Way way : session.picked(Way.values())) {
      for (int i = 0; i < families.size(); i += together) {
        session.job(
            way.label() + ": ",
            way.job(OperationJob.class).jvmOptions(forkOptions()),
            session.choose(20, 50),
            session.choose(0, 3),
            session.choose(1, 3),
            String.join(",", families.subList(i, i + together)));
      }
    }
  }

  /** Returns the options that JMH would give a JVM that it forks. */
  private static String[] forkOptions() {
    List<String> options =
        new ArrayList<>(List.of("-Djmh.ignoreLock=true", "--sun-misc-unsafe-memory-access=allow"));
    CompilerHints.addCompilerHints(options);
    return options.toArray(new String[0]);
  }
}
