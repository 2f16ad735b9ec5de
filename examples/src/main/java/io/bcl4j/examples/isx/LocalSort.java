package io.bcl4j.examples.isx;

/**
 * Sorts one rank's range of keys. They arrive in buckets so narrow that two passes of a radix sort
 * put one in order, and so small that this happens in the cache.
 */
final class LocalSort {
  private static final int DIGIT_BITS = 10;
  private static final int DIGITS = 1 << DIGIT_BITS;
  private static final int LEAST_PARTS = 1 << (Keys.BITS - 2 * DIGIT_BITS);

  private final int bucketCount;
  private final Buckets buckets;
  private final int[] scratch;

  LocalSort(int rank, int ranks, int expectedKeys) {
    this.bucketCount = Math.ceilDiv(LEAST_PARTS, ranks);
    this.buckets = new Buckets(ranks * bucketCount, rank * bucketCount, bucketCount, expectedKeys);
    this.scratch = new int[buckets.keys(0).length];
  }

  void add(int[] keys, int count) {
    buckets.deal(keys, 0, count);
  }

  /** Moves all keys to an array, in order, and returns their number. */
  int drainTo(int[] sorted) {
    int total = 0;
    for (int bucket = 0; bucket < bucketCount; bucket++) {
      int[] keys = buckets.keys(bucket);
      int count = buckets.take(bucket);
      sort(keys, count, buckets.least(bucket));
      System.arraycopy(keys, 0, sorted, total, count);
      total += count;
    }
    return total;
  }

  private void sort(int[] keys, int count, int least) {
    int[] low = new int[DIGITS];
    int[] high = new int[DIGITS];
    countDigits(keys, count, least, low, high);
    move(keys, scratch, count, least, 0, starts(low));
    move(scratch, keys, count, least, DIGIT_BITS, starts(high));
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
