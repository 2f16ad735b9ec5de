package io.bcl4j.bench.text;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import java.io.IOException;

/** Two ranks at once, each beside the plain code for its own share. */
public final class AlgorithmsBenchmark implements Benchmark {
  public AlgorithmsBenchmark() {}

  @Override
  public String name() {
    return "algorithms";
  }

  @Override
  public String summary() {
    return "Sorting longs and records, a reduce over a view, and appending to a multimap";
  }

  @Override
  public void run(Session session) throws IOException {
    session.job(
        "",
        Way.SHM.job(AlgorithmsJob.class),
        1 << session.choose(21, 24),
        session.choose(1_000_000, 10_000_000),
        session.choose(1, 3));
    // With the single thread that its common pool has on two cores, the JDK would sort serially.
    String twoThreads = "-Djava.util.concurrent.ForkJoinPool.common.parallelism=2";
    session.job(
        "",
        Way.SHM.job(RecordSortJob.class).jvmOptions(twoThreads),
        session.choose(500_000, 5_000_000),
        session.choose(1, 3));
    session.atMost(RecordSortJob.SORT, 1, RecordSortJob.JDK_SORT);
    session.atMost(AlgorithmsJob.SORT, 1.5, AlgorithmsJob.JDK_SORT);
    session.atMost(AlgorithmsJob.REDUCE, 1.3, AlgorithmsJob.LOOP);
    session.atMost(AlgorithmsJob.SKEWED, 2, AlgorithmsJob.EVEN);
    session.atMost(AlgorithmsJob.SKEWED, AlgorithmsJob.TIMES_THE_DATA, 2);
    session.atMost(AlgorithmsJob.EVEN, AlgorithmsJob.TIMES_THE_DATA, 2);
  }
}
