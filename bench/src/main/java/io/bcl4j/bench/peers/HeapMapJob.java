package io.bcl4j.bench.peers;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.core.Bcl;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** A presized {@code ConcurrentHashMap}, with two threads of one JVM in place of the two ranks. */
public final class HeapMapJob {
  static final String NAME = "ConcurrentHashMap<Long,Long>";

  private HeapMapJob() {}

  /** Takes the number of each thread's entries, and of rounds. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      for (int number = -1; number < Integer.parseInt(args[1]); number++) {
        System.gc();
        measure(new Round(bcl, Integer.parseInt(args[0]), number < 0));
      }
    }
  }

  private static void measure(Round round) {
    int entries = round.entries();
    Map<Long, Long> map = new ConcurrentHashMap<>(2 * entries);
    map.put(0L, 0L); // The first put makes the table.
    map.remove(0L);
    round.time(NAME + " put", () -> both(() -> put(map, 0, entries), () -> put(map, 1, entries)));
    round.time(
        NAME + " get",
        () ->
            both(
                () -> round.checkSum(get(map, 1, entries)),
                () -> round.checkSum(get(map, 0, entries))));
    Samples.check(map.size() == 2 * entries, "the number of entries");
  }

  private static void both(Runnable first, Runnable second) {
    CompletableFuture<Void> other = CompletableFuture.runAsync(second, Thread.ofPlatform()::start);
    first.run();
    other.join();
  }

  private static void put(Map<Long, Long> map, int thread, int entries) {
    for (int i = 0; i < entries; i++) {
      map.put(Keys.of(thread, i), (long) i);
    }
  }

  private static long get(Map<Long, Long> map, int thread, int entries) {
    long sum = 0;
    for (int i = 0; i < entries; i++) {
      sum += map.getOrDefault(Keys.of(thread, i), -1L);
    }
    return sum;
  }
}
