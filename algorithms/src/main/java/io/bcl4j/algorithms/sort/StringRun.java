package io.bcl4j.algorithms.sort;

import io.bcl4j.containers.bulk.EncodedArray.Sink;
import io.bcl4j.serialization.ByteWriter;
import java.util.Arrays;

/**
 * Sorts byte strings with a most-significant-digit radix sort of an index.
 *
 * <p>A digit is five bytes. It is packed into one {@code long} with its string's number, and the
 * JDK sorts those. Strings with the same digit are then sorted by their next one. Equal strings
 * cannot be told apart, so the sort need not be stable.
 *
 * <pre>
 * index entry  | digit: 40 bits | how many of its bytes the string has: 3 bits | number: 21 bits |
 * </pre>
 */
final class StringRun implements Order.Run {
  private static final int DIGIT_BYTES = 5;
  private static final int NUMBER_BITS = 21;
  private static final int LENGTH_MASK = 7;
  private static final long DIGIT_MASK = -1L << (Long.SIZE - DIGIT_BYTES * Byte.SIZE);

  /** A string's entry, its start and room to grow. The heap budget thus keeps numbers in range. */
  private static final int BYTES_PER_STRING = 16;

  private static final int INSERTION_SORT_UP_TO = 6;

  private final ByteWriter text = new ByteWriter();
  private int[] starts = new int[64];
  private long[] index = {};
  private int count;

  /** The ranges of the index that have yet to be sorted: from, to and depth for each. */
  private int[] pending = new int[48];

  private int pendingEnd;

  @Override
  public void accept(byte[] bytes, int at, int length) {
    starts = count + 2 > starts.length ? Arrays.copyOf(starts, 2 * starts.length) : starts;
    text.writeBytes(bytes, at, length);
    starts[++count] = text.size();
  }

  @Override
  public long heapBytes() {
    return text.size() + (long) BYTES_PER_STRING * count;
  }

  @Override
  public void drainSorted(Sink sorted) {
    index = index.length < count ? new long[count] : index;
    for (int i = 0; i < count; i++) {
      index[i] = i;
    }
    for (push(0, count, 0); pendingEnd > 0; ) {
      pendingEnd -= 3;
      sort(pending[pendingEnd], pending[pendingEnd + 1], pending[pendingEnd + 2]);
    }
    for (int i = 0; i < count; i++) {
      int number = number(index[i]);
      sorted.accept(text.array(), starts[number], starts[number + 1] - starts[number]);
    }
    text.truncate(0);
    count = 0;
  }

  private static int number(long entry) {
    return (int) entry & ((1 << NUMBER_BITS) - 1);
  }

  private void push(int from, int to, int depth) {
    pending = pendingEnd == pending.length ? Arrays.copyOf(pending, 2 * pendingEnd) : pending;
    pending[pendingEnd++] = from;
    pending[pendingEnd++] = to;
    pending[pendingEnd++] = depth;
  }

  /** Sorts a range by one digit. Its strings have their first {@code depth} bytes in common. */
  private void sort(int from, int to, int depth) {
    loadDigits(from, to, depth);
    Arrays.sort(index, from, to);
    for (int start = from, end; start < to; start = end) {
      long digit = index[start] >>> NUMBER_BITS;
      end = start + 1;
      while (end < to && index[end] >>> NUMBER_BITS == digit) {
        end++;
      }
      boolean stringsGoOn = (digit & LENGTH_MASK) == DIGIT_BYTES;
      if (stringsGoOn && end - start > INSERTION_SORT_UP_TO) {
        push(start, end, depth + DIGIT_BYTES);
      } else if (stringsGoOn && end - start > 1) {
        insertionSort(start, end, depth + DIGIT_BYTES);
      }
    }
  }

  private void loadDigits(int from, int to, int depth) {
    byte[] bytes = text.array();
    for (int i = from; i < to; i++) {
      int number = number(index[i]);
      int at = starts[number] + depth;
      int length = Math.min(starts[number + 1] - at, DIGIT_BYTES);
      // The sign bit is flipped because the JDK sorts signed numbers.
      long digit = (StringOrder.prefix(bytes, at, length) & DIGIT_MASK) ^ Long.MIN_VALUE;
      index[i] = digit | (long) length << NUMBER_BITS | number;
    }
  }

  private void insertionSort(int from, int to, int depth) {
    for (int i = from + 1; i < to; i++) {
      long entry = index[i];
      int place = i;
      for (; place > from && isLess(number(entry), number(index[place - 1]), depth); place--) {
        index[place] = index[place - 1];
      }
      index[place] = entry;
    }
  }

  private boolean isLess(int first, int second, int depth) {
    byte[] bytes = text.array();
    return Arrays.compareUnsigned(
            bytes,
            starts[first] + depth,
            starts[first + 1],
            bytes,
            starts[second] + depth,
            starts[second + 1])
        < 0;
  }
}
