package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The ranks of {@link CallsBenchmark}. Rank 0 calls, and all its keys are on rank 1. */
public record CallsJob(Bcl bcl, int calls, boolean warmUp) {
  static final String FETCH_ADD = "fetch-add";

  /** The calls that take one round trip. */
  static final List<String> CALLS =
      List.of(
          "long put",
          "long get",
          "long addTo",
          "long remove",
          "string put",
          "string get",
          "string remove");

  /** Takes the calls of each kind in a round, and the number of rounds. As many warm up. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init();
        DLongMap longs = DLongMap.create(bcl, 100_000);
        DHashMap<String, byte[]> strings =
            DHashMap.create(bcl, Codecs.STRING, Codecs.BYTES, 100_000)) {
      long word = bcl.broadcast(1, Codecs.LONG, bcl.memory().allocate(bcl.rank(), Long.BYTES));
      int rounds = Integer.parseInt(args[1]);
      for (int round = -rounds; round < rounds; round++) {
        CallsJob job = new CallsJob(bcl, Integer.parseInt(args[0]), round < 0);
        job.time(FETCH_ADD, _ -> bcl.memory().getAndAdd(word, 1));
        job.longs(longs);
        job.strings(strings);
      }
    }
  }

  private void longs(DLongMap map) {
    long[] keys =
        LongStream.iterate(0, key -> key + 1)
            .filter(key -> map.rankOf(key) == 1)
            .limit(calls)
            .toArray();
    time("long put", i -> map.put(keys[i], i));
    time("long get", i -> Samples.check(map.getOrDefault(keys[i], -1) == i, "a value"));
    time("long addTo", i -> Samples.check(map.addTo(keys[i], 1) == i + 1, "a sum"));
    time("long remove", i -> Samples.check(map.remove(keys[i]), "a removal"));
  }

  private void strings(DHashMap<String, byte[]> map) {
    List<String> keys =
        IntStream.iterate(0, key -> key + 1)
            .mapToObj("%020d"::formatted)
            .filter(key -> map.rankOf(key) == 1)
            .limit(calls)
            .toList();
    byte[] value = new byte[100];
    time("string put", i -> map.put(keys.get(i), value));
    time("string get", i -> Samples.check(map.get(keys.get(i)) != null, "a value"));
    time("string merge", i -> map.merge(keys.get(i), value, (_, next) -> next));
    time("string remove", i -> Samples.check(map.remove(keys.get(i)) != null, "a removal"));
  }

  private void time(String name, IntConsumer call) {
    Samples.time(
        bcl,
        warmUp,
        name,
        calls,
        () -> IntStream.range(0, bcl.rank() == 0 ? calls : 0).forEach(call));
  }
}
