package io.bcl4j.bench.map;

import io.bcl4j.algorithms.View;
import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.ArrayBuffer;
import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.util.SplittableRandom;

/** The ranks of {@link FirstPassBenchmark}. Each pass writes into a new container. */
public final class FirstPassJob {
  static final String ARRAY = "ArrayBuffer.add";
  static final String GROWING_MAP = "LongMapBuffer.addTo into a growing map";

  private static final int PASSES = 4;
  private static final int ARRAY_LENGTH = 2_000_000;
  private static final int INITIAL_ENTRIES = 1000;

  private FirstPassJob() {}

  /** Takes the name of the work, and the number of writes for each rank. */
  public static void main(String[] args) {
    int writes = Integer.parseInt(args[1]);
    try (Bcl bcl = Bcl.init()) {
      long first = 0;
      long best = Long.MAX_VALUE;
      for (int pass = 0; pass < PASSES; pass++) {
        long own = args[0].equals(ARRAY) ? fillArray(bcl, writes) : fillMap(bcl, writes);
        long nanos = bcl.allReduce(own, Math::max);
        first = pass == 0 ? nanos : first;
        best = Math.min(best, nanos);
      }
      if (bcl.rank() == 0) {
        Samples.print(args[0] + Samples.FIRST_PASS, "ns", (double) first / writes);
        Samples.print(args[0] + FirstPassBenchmark.BEST_PASS, "ns", (double) best / writes);
      }
    }
  }

  private static long fillArray(Bcl bcl, int writes) {
    SplittableRandom random = new SplittableRandom(bcl.rank());
    try (DArray<Long> array = DArray.create(bcl, Codecs.LONG, ARRAY_LENGTH)) {
      long start = System.nanoTime();
      try (ArrayBuffer<Long> buffer = ArrayBuffer.open(array)) {
        for (int i = 0; i < writes; i++) {
          buffer.add(random.nextInt(ARRAY_LENGTH), 1);
        }
      }
      long nanos = System.nanoTime() - start;
      Samples.check(View.of(array).reduce(0L, Long::sum) == (long) writes * bcl.size(), "the sum");
      return nanos;
    }
  }

  private static long fillMap(Bcl bcl, int writes) {
    int rank = bcl.rank();
    try (DLongMap map = DLongMap.create(bcl, INITIAL_ENTRIES)) {
      long start = System.nanoTime();
      try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
        for (int i = 0; i < writes; i++) {
          buffer.addTo(Keys.of(rank, i), 1);
        }
      }
      long nanos = System.nanoTime() - start;
      Samples.check(map.size() == (long) writes * bcl.size(), "the size");
      return nanos;
    }
  }
}
