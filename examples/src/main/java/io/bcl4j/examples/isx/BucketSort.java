package io.bcl4j.examples.isx;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** The ways to sort a bucket, whose keys lie in a range of {@link #BITS} bits. */
enum BucketSort {
  /** Two passes of a radix sort. With AVX2, it takes about a third of the JDK's time. */
  RADIX {
    @Override
    void sort(int[] keys, int count, int least, int[] scratch) {
      int[] low = new int[DIGITS];
      int[] high = new int[DIGITS];
      countDigits(keys, count, least, low, high);
      move(keys, scratch, count, least, 0, starts(low));
      move(scratch, keys, count, least, DIGIT_BITS, starts(high));
    }
  },

  /** The JDK's quicksort, which uses vector instructions once the JIT has compiled it. */
  JDK {
    @Override
    void sort(int[] keys, int count, int least, int[] scratch) {
      Arrays.sort(keys, 0, count);
    }
  };

  static final int BITS = 20;

  private static final int DIGIT_BITS = BITS / 2;
  private static final int DIGITS = 1 << DIGIT_BITS;

  /** Smaller buckets are sorted too soon for a trial to pay. */
  private static final int FEWEST_KEYS_FOR_TRIAL = 1 << 14;

  private static final int MOST_KEYS_IN_TRIAL = 1 << 18;

  /** This gives the JIT time to compile both sorts. */
  private static final Duration TRIAL = Duration.ofMillis(700);

  abstract void sort(int[] keys, int count, int least, int[] scratch);

  /** Returns the fastest sort for buckets of a size. With AVX-512 either may be, so it tries. */
  static BucketSort fastestFor(int keys) {
    return keys >= FEWEST_KEYS_FOR_TRIAL && hasAvx512()
        ? byTrial(Math.min(keys, MOST_KEYS_IN_TRIAL), TRIAL)
        : RADIX;
  }

  private static boolean hasAvx512() {
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      return lines.anyMatch(line -> line.contains("avx512dq"));
    } catch (IOException _) {
      return false; // The JDK's sort uses vector instructions only on Linux.
    }
  }

  /** Runs the sorts in turns for some time, and returns the one that had the quickest run. */
  static BucketSort byTrial(int count, Duration duration) {
    int[] unsorted = new SplittableRandom(0).ints(count, 0, 1 << BITS).toArray();
    int[] scratch = new int[count];
    BucketSort fastest = RADIX;
    long least = Long.MAX_VALUE;
    for (long begin = System.nanoTime(); System.nanoTime() - begin < duration.toNanos(); ) {
      for (BucketSort candidate : values()) {
        int[] keys = unsorted.clone();
        long start = System.nanoTime();
        candidate.sort(keys, count, 0, scratch);
        long nanos = System.nanoTime() - start;
        if (nanos < least) {
          least = nanos;
          fastest = candidate;
        }
      }
    }
    return fastest;
  }

  private static void countDigits(int[] keys, int count, int least, int[] low, int[] high) {
    for (int i = 0; i < count; i++) {
      int offset = keys[i] - least;
      low[digit(offset, 0)]++;
      high[digit(offset, DIGIT_BITS)]++;
    }
  }

  /** Turns the number of keys with each digit into the place of the first of them. */
  private static int[] starts(int[] counts) {
    for (int digit = 0, start = 0; digit < DIGITS; digit++) {
      int count = counts[digit];
      counts[digit] = start;
      start += count;
    }
    return counts;
  }

  private static void move(int[] from, int[] to, int count, int least, int shift, int[] next) {
    for (int i = 0; i < count; i++) {
      int key = from[i];
      to[next[digit(key - least, shift)]++] = key;
    }
  }

  private static int digit(int offset, int shift) {
    return (offset >> shift) & (DIGITS - 1);
  }
}
