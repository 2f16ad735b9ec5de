package io.bcl4j.algorithms;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Keeps the k greatest of many {@code long}s. It collects candidates, and sorts them when there are
 * 2k.
 */
final class Greatest {
  private static final int FEWEST_SORTED = 256;

  private final int k;
  private long[] kept = new long[FEWEST_SORTED];
  private int size;

  /** Once there are k, the least of them. */
  private long bar = Long.MIN_VALUE;

  Greatest(int k) {
    this.k = k;
  }

  void addAll(long[] values, int count) {
    for (int i = 0; i < count && k > 0; i++) {
      if (values[i] > bar || size < k) {
        kept[size++] = values[i];
        if (size == kept.length) {
          makeRoom();
        }
      }
    }
  }

  private void makeRoom() {
    if (size < 2L * k) {
      kept = Arrays.copyOf(kept, 2 * size);
      return;
    }
    Arrays.sort(kept);
    System.arraycopy(kept, size - k, kept, 0, k);
    size = k;
    bar = kept[0];
  }

  long[] descending() {
    Arrays.sort(kept, 0, size);
    return IntStream.range(0, Math.min(k, size)).mapToLong(i -> kept[size - 1 - i]).toArray();
  }
}
