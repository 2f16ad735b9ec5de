package io.bcl4j.bench.isx;

import io.bcl4j.bench.harness.Samples;
import io.bcl4j.examples.isx.Keys;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Times {@code Arrays.sort} on the keys of rank 0, in a JVM with a rank's flags. */
public final class SortJob {
  static final String FIGURE = "Arrays.sort of one rank's keys";

  private static final int WARM_UPS = 3;
  private static final int ROUNDS = 5;

  private SortJob() {}

  /** Takes the number of keys. */
  public static void main(String[] args) {
    int[] keys = new int[Integer.parseInt(args[0])];
    for (int round = -WARM_UPS; round < ROUNDS; round++) {
      Keys.generate(0, keys, keys.length);
      long start = System.nanoTime();
      Arrays.sort(keys);
      long nanos = System.nanoTime() - start;
      Samples.check(
          IntStream.range(1, keys.length).allMatch(i -> keys[i - 1] <= keys[i]),
          "the order of the keys");
      if (round >= 0) {
        Samples.print(FIGURE, "ms", nanos / 1e6);
      }
    }
  }
}
