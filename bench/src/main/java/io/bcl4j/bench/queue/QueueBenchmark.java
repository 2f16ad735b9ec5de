package io.bcl4j.bench.queue;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import java.io.IOException;

/** Two ranks on one queue of longs, an element at a time, on shared memory. */
public final class QueueBenchmark implements Benchmark {
  public QueueBenchmark() {}

  @Override
  public String name() {
    return "queue";
  }

  @Override
  public String summary() {
    return "Both ranks on one queue, beside a contended fetch-add";
  }

  @Override
  public void run(Session session) throws IOException {
    for (int job = 0; job < session.choose(1, 3); job++) {
      session.job("", Way.SHM.job(QueueJob.class), 1_000_000, session.choose(2, 5));
    }
    session.atMost("FastQueue push", 3, QueueJob.FLOOR);
    session.atMost("CircularQueue push", 6, QueueJob.FLOOR);
    session.atMost("CircularQueue pop", 6, QueueJob.FLOOR);
    session.atMost("CircularQueue push, promised", 6, QueueJob.FLOOR);
    session.atMost("CircularQueue pop, promised", 6, QueueJob.FLOOR);
  }
}
