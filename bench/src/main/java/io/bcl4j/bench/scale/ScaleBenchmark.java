package io.bcl4j.bench.scale;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.containers.BloomFilter;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.CountingBackend;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/** Counts what rank 0 sends, and the memory that it holds, in jobs of 2 to 256 threads. */
public final class ScaleBenchmark implements Benchmark {
  private static final int ENTRIES = 2000;

  public ScaleBenchmark() {}

  @Override
  public String name() {
    return "scale";
  }

  @Override
  public void run(Session session) {
    for (int ranks : new int[] {2, 16, 256}) {
      CountingBackend counting = new CountingBackend();
      Bcl.run(ranks, counting, bcl -> new Census(session, counting, bcl).take());
    }
    for (String call : new String[] {"map put", "map get", "Bloom add"}) {
      session.atMost("256 ranks, " + call, 1.1, "2 ranks, " + call);
    }
    session.atMost("256 ranks, barrier", 8);
    session.atMost(
        "256 ranks, segment with a map and its buffer",
        1.1,
        "2 ranks, segment with a map and its buffer");
  }

  private record Census(Session session, CountingBackend counting, Bcl bcl) {
    void take() {
      DLongMap map = DLongMap.create(bcl, (long) ENTRIES * bcl.size());
      BloomFilter<Long> filter =
          BloomFilter.create(bcl, Codecs.LONG, (long) ENTRIES * bcl.size(), 0.01);
      long[] remote =
          LongStream.iterate(0, i -> i + 1)
              .map(i -> Keys.of(bcl.rank(), i))
              .filter(key -> map.rankOf(key) != bcl.rank())
              .limit(ENTRIES / 2)
              .toArray();
      count("map put", remote, key -> map.put(key, 1));
      count("map get", remote, key -> map.getOrDefault(key, 0));
      count("Bloom add", remote, filter::add);
      report("barrier", "steps", (double) counting.measure(bcl, bcl::barrier).writes());
      try (LongMapBuffer _ = LongMapBuffer.open(map)) {
        report(
            "segment with a map and its buffer",
            "KB",
            RankTeam.of(bcl).memory().bytesInUse(bcl.rank()) / 1024.0);
      }
    }

    /** One rank works alone, so that no retry is counted. */
    private void count(String call, long[] keys, LongConsumer operation) {
      if (bcl.rank() == 0) {
        long operations =
            counting.measure(bcl, () -> LongStream.of(keys).forEach(operation)).operations();
        report(call, "operations", (double) operations / keys.length);
      }
      bcl.barrier();
    }

    private void report(String name, String unit, double value) {
      if (bcl.rank() == 0) {
        session.add(bcl.size() + " ranks, " + name, unit, value);
      }
    }
  }
}
