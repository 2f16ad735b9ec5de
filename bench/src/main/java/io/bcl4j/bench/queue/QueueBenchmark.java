package io.bcl4j.bench.queue;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.launcher.job.LocalJob;

/** Two ranks on one queue of longs, an element at a time, on shared memory. */
public final class QueueBenchmark implements Benchmark {
  public QueueBenchmark() {}

  @Override
  public String name() {
    return "queue";
  }

  @Override
  public void run(Session session) {
    for (int job = 0; job < (session.quick() ? 1 : 3); job++) {
      session.job("", LocalJob.of(QueueJob.class).backend("shm").arguments("1000000", "5"));
    }
    session.atMost("FastQueue push", 3, QueueJob.FLOOR);
    session.atMost("CircularQueue push", 6, QueueJob.FLOOR);
    session.atMost("CircularQueue pop", 6, QueueJob.FLOOR);
    session.atMost("CircularQueue push, promised", 6, QueueJob.FLOOR);
    session.atMost("CircularQueue pop, promised", 6, QueueJob.FLOOR);
  }
}
