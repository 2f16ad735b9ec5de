package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.launcher.job.LocalJob;

/** Two ranks with 4 million random entries each, on shared memory. */
public final class MapBenchmark implements Benchmark {
  public MapBenchmark() {}

  @Override
  public String name() {
    return "map";
  }

  @Override
  public void run(Session session) {
    for (int job = 0; job < (session.quick() ? 1 : 3); job++) {
      session.job("", LocalJob.of(MapJob.class).arguments("4000000", "3"));
    }
    session.atMost("DLongMap put", 1, "one cache miss");
    session.atMost("DLongMap get", 1, "one cache miss");
    session.atMost("DLongMap put, allocated", 0.005);
    session.atMost("DLongMap get, allocated", 0.005);
    session.atMost("DLongMap get, absent", 2, "DLongMap get");
    session.atMost("DHashMap<Long,Long> put", 1.3, "DLongMap put");
    session.atMost("DHashMap<Long,Long> get", 1.3, "DLongMap get");
    session.atMost("DLongMap buffered addTo", 2, "independent CAS");
    session.atMost("DLongMap getAll", 2.5, "independent CAS");
    session.atMost("DLongMap memory for each entry", 36);
  }
}
