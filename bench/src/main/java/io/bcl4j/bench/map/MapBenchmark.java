package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import java.io.IOException;

/** Two ranks with 4 million random entries each, on shared memory. */
public final class MapBenchmark implements Benchmark {
  public MapBenchmark() {}

  @Override
  public String name() {
    return "map";
  }

  @Override
  public String summary() {
    return "The maps on shared memory, beside what memory alone costs";
  }

  @Override
  public void run(Session session) throws IOException {
    for (int job = 0; job < session.choose(1, 3); job++) {
      session.job("", Way.SHM.job(MapJob.class), session.choose(1 << 20, 4_000_000), 3);
    }
    session.atMost("DLongMap put", 1, "one cache miss");
    session.atMost("DLongMap get", 1, "one cache miss");
    session.atMost("DLongMap put", Samples.ALLOCATED, 0.005);
    session.atMost("DLongMap get", Samples.ALLOCATED, 0.005);
    session.atMost("DLongMap get, absent", 2, "DLongMap get");
    session.atMost("DHashMap<Long,Long> put", 1.3, "DLongMap put");
    session.atMost("DHashMap<Long,Long> get", 1.3, "DLongMap get");
    session.atMost("DLongMap buffered addTo", 2, "independent CAS");
    session.atMost("DLongMap getAll", 2.5, "independent CAS");
    session.atMost("DLongMap", MapJob.BYTES, 36);
  }
}
