package io.bcl4j.examples.isx;

/**
 * Sorts one rank's range of keys. They arrive in buckets so narrow that two passes of a radix sort
 * put one in order, and so small that this happens in the cache.
 */
final class LocalSort {
  private static final int LEAST_PARTS = 1 << (Keys.BITS - BucketSort.BITS);

  private final int bucketCount;
  private final Buckets buckets;
  private final int[] scratch;
  private final BucketSort sort;

  LocalSort(int rank, int ranks, int expectedKeys) {
    this.bucketCount = Math.ceilDiv(LEAST_PARTS, ranks);
    this.buckets = new Buckets(ranks * bucketCount, rank * bucketCount, bucketCount, expectedKeys);
    this.scratch = new int[buckets.keys(0).length];
    this.sort = BucketSort.fastestFor(expectedKeys / bucketCount);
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
      sort.sort(keys, count, buckets.least(bucket), scratch);
      System.arraycopy(keys, 0, sorted, total, count);
      total += count;
    }
    return total;
  }
}
