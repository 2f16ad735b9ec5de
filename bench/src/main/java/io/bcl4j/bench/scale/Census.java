package io.bcl4j.bench.scale;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.containers.BloomFilter;
import io.bcl4j.containers.CircularQueue;
import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.FastQueue;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.containers.Promise;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.Cost;
import io.bcl4j.testkit.CountingBackend;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One rank's part in counting a job. Rank 0 works alone, on other ranks' shares, so that neither a
 * retry nor a free local operation is counted.
 *
 * @param costs takes what {@link #CALLS} calls of each kind cost
 */
record Census(Session session, CountingBackend counting, Bcl bcl, Map<String, Cost> costs) {
  static final int CALLS = 20;
  static final String BARRIER = "barrier";
  static final String MEMORY = "a small map and its buffer";

  private static final int ENTRIES = 2000;

  static String name(String what, int ranks) {
    return what + ", " + ranks + " ranks";
  }

  void take() {
    DLongMap map = DLongMap.create(bcl, (long) ENTRIES * bcl.size());
    long[] keys = keys(key -> map.rankOf(key) != 0);
    count("map put", i -> map.put(keys[i], 1));
    count("map get", i -> map.getOrDefault(keys[i], 0));
    count("map get, FIND", i -> map.promising(Promise.FIND).getOrDefault(keys[i], 0));
    buffer(map);
    others();
    Cost barriers = counting.measure(bcl, () -> repeat(_ -> bcl.barrier()));
    report(BARRIER, barriers);
    if (bcl.rank() == 0) { // Each step writes one message.
      session.add(name(BARRIER, bcl.size()), "steps", (double) barriers.writes() / CALLS);
    }
  }

  private void others() {
    BloomFilter<Long> filter =
        BloomFilter.create(bcl, Codecs.LONG, (long) ENTRIES * bcl.size(), 0.01);
    long[] items =
        keys(item -> counting.measure(bcl, () -> filter.mightContain(item)).operations() > 0);
    count("Bloom add", i -> filter.add(items[i]));
    DArray<Long> array = DArray.create(bcl, Codecs.LONG, (long) CALLS * bcl.size());
    count("array get", i -> array.getLong(array.length() - 1 - i));
    CircularQueue<Long> circular = CircularQueue.create(bcl, 1, Codecs.LONG, CALLS);
    count("CircularQueue push", _ -> circular.add(1L));
    count("CircularQueue pop", _ -> circular.remove());
    FastQueue<Long> fast = FastQueue.create(bcl, 1, Codecs.LONG, CALLS);
    count("FastQueue push", _ -> fast.add(1L));
    count("FastQueue pop", _ -> fast.remove());
  }

  private void buffer(DLongMap map) {
    try (LongMapBuffer _ = LongMapBuffer.open(map)) {
      long segment = RankTeam.of(bcl).memory().bytesInUse(bcl.rank());
      if (bcl.rank() == 0) {
        session.add(name(MEMORY, bcl.size()), "KB of a segment", segment / 1024.0);
      }
    }
  }

  private long[] keys(LongPredicate isRemote) {
    return LongStream.iterate(0, i -> i + 1)
        .map(i -> Keys.of(0, i))
        .filter(isRemote)
        .limit(bcl.rank() == 0 ? CALLS : 0)
        .toArray();
  }

  private void count(String call, IntConsumer operation) {
    if (bcl.rank() == 0) {
      report(call, counting.measure(bcl, () -> repeat(operation)));
    }
    bcl.barrier();
  }

  private static void repeat(IntConsumer operation) {
    IntStream.range(0, CALLS).forEach(operation);
  }

  private void report(String call, Cost cost) {
    if (bcl.rank() == 0) {
      session.add(name(call, bcl.size()), "operations", (double) cost.operations() / CALLS);
      session.add(name(call, bcl.size()), "round trips", (double) cost.roundTrips() / CALLS);
      costs.put(call, cost);
    }
  }
}
