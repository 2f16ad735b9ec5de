package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.GlobalPointer;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;

/** Fills and reads a map of 8 million entries, and one of 80 million. */
public final class SizeJob {
  private SizeJob() {}

  /** Takes the number of rounds. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      measure(bcl, true, 80); // Also maps the pages that the later maps use.
      for (int round = 0; round < Integer.parseInt(args[0]); round++) {
        measure(bcl, false, 8);
        measure(bcl, false, 80);
      }
      floor(bcl, 8);
      floor(bcl, 80);
    }
  }

  private static void measure(Bcl bcl, boolean warmUp, int millions) {
    String name = millions + " million entries";
    long total = millions * 1_000_000L;
    long each = total / bcl.size();
    try (DLongMap map = DLongMap.create(bcl, total)) {
      Samples.time(bcl, warmUp, name + ", put", each, () -> put(map, bcl.rank(), each));
      Samples.time(
          bcl, warmUp, name + ", get", each, () -> get(map, (bcl.rank() + 1) % bcl.size(), each));
      long bytes = bcl.allReduce(RankTeam.of(bcl).memory().bytesInUse(bcl.rank()), Long::sum);
      if (bcl.rank() == 0 && !warmUp) {
        Samples.print(name + ", memory for each", "B", (double) bytes / total);
      }
    }
  }

  /** A cache miss itself gets dearer with the size, as the page tables leave the cache too. */
  private static void floor(Bcl bcl, int millions) {
    long bytes = millions * 32_000_000L;
    long reads = 2_000_000;
    GlobalPointer<Byte> memory = bcl.memory().allocate(bcl.rank(), Codecs.BYTE, bytes);
    Floors floors = new Floors(memory.localSegment(bytes));
    Samples.time(
        bcl,
        false,
        millions + " million entries, one cache miss",
        reads,
        () -> floors.dependentReads(reads));
    memory.free();
  }

  private static void put(DLongMap map, int rank, long count) {
    for (long i = 0; i < count; i++) {
      map.put(Keys.of(rank, i), i);
    }
  }

  private static void get(DLongMap map, int rank, long count) {
    long sum = 0;
    for (long i = 0; i < count; i++) {
      sum += map.getOrDefault(Keys.of(rank, i), -1);
    }
    Samples.check(sum == count * (count - 1) / 2, "the sum of the values");
  }
}
