package io.bcl4j.algorithms.sort;

import io.bcl4j.containers.bulk.EncodedArray.Sink;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The natural order of {@code long}s, {@code int}s or {@code double}s, without boxes. An item is an
 * encoded element. Its key is an array of one {@code long} that sorts as the element does.
 */
final class NumberOrder implements Order<long[]> {
  private final int itemBytes;
  private final boolean doubles;

  NumberOrder(Codec<?> codec) {
    this.itemBytes = codec.fixedSize();
    this.doubles = codec.equals(Codecs.DOUBLE);
  }

  @Override
  public int itemBytes() {
    return itemBytes;
  }

  @Override
  public Sink toItems(Sink items) {
    return items;
  }

  @Override
  public Sink toElements(Sink elements) {
    return elements;
  }

  @Override
  public long[] key(byte[] bytes, int at, int length, long @Nullable [] unused) {
    long[] key = unused == null ? new long[1] : unused;
    key[0] = read(bytes, at);
    return key;
  }

  /** An array's memory may hold a NaN with any bits, and all NaNs must sort last. */
  private long read(byte[] bytes, int at) {
    if (itemBytes == Integer.BYTES) {
      return LittleEndian.getInt(bytes, at);
    }
    long word = LittleEndian.getLong(bytes, at);
    return doubles ? flipIfNegative(Double.doubleToLongBits(Double.longBitsToDouble(word))) : word;
  }

  /** Turns the bits of a double into a long that sorts as {@link Double#compare} does, and back. */
  private static long flipIfNegative(long bits) {
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }

  @Override
  public int compare(long[] first, long[] second) {
    return Long.compare(first[0], second[0]);
  }

  @Override
  public Run newRun() {
    return new Numbers();
  }

  /** Equal numbers cannot be told apart, so their sort need not be stable. */
  private final class Numbers implements Run {
    private long[] keys = new long[64];
    private int count;

    @Override
    public void accept(byte[] bytes, int at, int length) {
      keys = count == keys.length ? Arrays.copyOf(keys, 2 * count) : keys;
      keys[count++] = read(bytes, at);
    }

    @Override
    public long heapBytes() {
      return 2L * Long.BYTES * count; // The JDK's sort may need a copy.
    }

    @Override
    public void drainSorted(Sink sorted) {
      Arrays.sort(keys, 0, count);
      byte[] item = new byte[Long.BYTES];
      for (int i = 0; i < count; i++) {
        LittleEndian.setLong(item, 0, doubles ? flipIfNegative(keys[i]) : keys[i]);
        sorted.accept(item, 0, itemBytes);
      }
      count = 0;
    }
  }
}
