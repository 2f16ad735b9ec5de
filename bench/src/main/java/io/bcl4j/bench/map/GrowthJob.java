package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.core.Bcl;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Fills a map that was made for 16 entries, and one of the right size, while readers check both.
 */
public final class GrowthJob {

  private GrowthJob() {}

  /** Takes the number of entries, and of rounds. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      int entries = Integer.parseInt(args[0]);
      for (int round = -1; round < Integer.parseInt(args[1]); round++) {
        measure(bcl, round < 0, "grown map", 16, entries);
        measure(bcl, round < 0, "presized map", entries, entries);
      }
    }
  }

  private static void measure(Bcl bcl, boolean warmUp, String name, long expected, int entries) {
    int each = entries / bcl.size();
    try (DLongMap map = DLongMap.create(bcl, expected)) {
      AtomicInteger written = new AtomicInteger();
      CompletableFuture<Void> reader =
          CompletableFuture.runAsync(
              () -> read(map, bcl.rank(), written, each),
              task -> Thread.ofPlatform().daemon().start(task));
      Samples.time(bcl, warmUp, name + ", fill", each, () -> write(map, bcl.rank(), written, each));
      reader.join();
      Samples.check(map.size() == entries, "the size");
      int other = (bcl.rank() + 1) % bcl.size();
      Samples.time(bcl, warmUp, name + ", addTo", each, () -> add(map, other, each));
    }
  }

  private static void write(DLongMap map, int rank, AtomicInteger written, int count) {
    for (int i = 0; i < count; i++) {
      map.put(Keys.of(rank, i), i);
      if ((i & 1023) == 0) {
        written.setRelease(i);
      }
    }
    written.set(count);
  }

  /** Every key that has been written must be found, wherever a split has taken it. */
  private static void read(DLongMap map, int rank, AtomicInteger written, int count) {
    for (long turn = 0; written.get() < count; turn++) {
      long i = Math.unsignedMultiplyHigh(Keys.of(0, turn), written.get());
      Samples.check(i == 0 || map.getOrDefault(Keys.of(rank, i), -1) == i, "a key was missed");
    }
  }

  private static void add(DLongMap map, int rank, int count) {
    for (int i = 0; i < count; i++) {
      Samples.check(map.addTo(Keys.of(rank, i), 1) == i + 1, "a value");
    }
  }
}
