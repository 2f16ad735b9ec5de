package io.bcl4j.algorithms;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** A block of ascending indices: a run, or else a list. */
final class Indices {
  /** A block of words fits the first cache, and is worth a round trip. */
  static final int MOST = 2048;

  final int count;
  private final long first;
  private final long @Nullable [] list;

  Indices(long first, int count) {
    this(first, count, null);
  }

  private Indices(long first, int count, long @Nullable [] list) {
    this.first = first;
    this.count = count;
    this.list = list;
  }

  static Indices of(long[] list) {
    return new Indices(
        list[0], list.length, list[list.length - 1] - list[0] == list.length - 1 ? null : list);
  }

  boolean isRun() {
    return list == null;
  }

  long get(int i) {
    return list == null ? first + i : list[i];
  }

  /** Returns {@code offset + step * index} for each index. */
  Indices map(long offset, long step) {
    if (list == null && step == 1) {
      return new Indices(first + offset, count);
    }
    long[] mapped = new long[count];
    Arrays.setAll(mapped, i -> offset + step * get(i));
    return of(mapped);
  }

  /** Returns some of the indices, at least one. */
  Indices slice(int from, int length) {
    return list == null
        ? new Indices(first + from, length)
        : of(Arrays.copyOfRange(list, from, from + length));
  }

  long[] toArray() {
    return list == null ? LongStream.range(first, first + count).toArray() : list;
  }
}
