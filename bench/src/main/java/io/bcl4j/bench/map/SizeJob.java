package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.GlobalPointer;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;

/** Fills and reads a map, and one of ten times the size, in turns. */
public final class SizeJob {
  private static final int READS = 1_000_000;

  private SizeJob() {}

  /** Takes the millions of entries in the smaller map, and the number of rounds. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      int millions = Integer.parseInt(args[0]);
      measure(bcl, true, millions);
      for (int round = 0; round < Integer.parseInt(args[1]); round++) {
        measure(bcl, false, millions);
        measure(bcl, false, 10 * millions);
      }
      floor(bcl, millions);
      floor(bcl, 10 * millions);
    }
  }

  static String name(int millions, String what) {
    return millions + " million entries, " + what;
  }

  private static void measure(Bcl bcl, boolean warmUp, int millions) {
    long total = millions * 1_000_000L;
    long each = total / bcl.size();
    int other = (bcl.rank() + 1) % bcl.size();
    try (DLongMap map = DLongMap.create(bcl, total)) {
      Samples.time(bcl, warmUp, name(millions, "put"), each, () -> put(map, bcl.rank(), each));
      Samples.time(bcl, warmUp, name(millions, "get"), each, () -> get(map, other, each));
      long bytes = bcl.allReduce(RankTeam.of(bcl).memory().bytesInUse(bcl.rank()), Long::sum);
      if (bcl.rank() == 0 && !warmUp) {
        Samples.print(name(millions, "memory"), MapJob.BYTES, (double) bytes / total);
      }
    }
    bcl.barrier(); // Frees the map.
  }

  /** A cache miss itself gets dearer with the size, as the page tables leave the cache too. */
  private static void floor(Bcl bcl, int millions) {
    long bytes = millions * 32_000_000L;
    GlobalPointer<Byte> memory = bcl.memory().allocate(bcl.rank(), Codecs.BYTE, bytes);
    Floors floors = new Floors(memory.localSegment(bytes));
    for (int round = -1; round < 3; round++) {
      Samples.time(
          bcl,
          round < 0,
          name(millions, "one cache miss"),
          READS,
          () -> floors.dependentReads(READS));
    }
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
