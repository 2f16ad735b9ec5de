package io.bcl4j.core.internal;

import io.bcl4j.serialization.Codec;

/**
 * The layout of a global address.
 *
 * <pre>
 *  63          40 39                     0
 * +--------------+------------------------+
 * | rank in job  | offset in its segment  |
 * +--------------+------------------------+
 * </pre>
 *
 * Offset 0 is never allocated, so address 0 can mean "none".
 */
public final class Addresses {
  /** The most bytes that a segment may have. */
  public static final long LARGEST_SEGMENT = 1L << 39;

  private static final int OFFSET_BITS = 40;

  private Addresses() {}

  /** Returns the address of an offset on a rank. */
  public static long of(int rank, long offset) {
    return (long) rank << OFFSET_BITS | offset;
  }

  /** Returns an address's rank. */
  public static int rank(long address) {
    return (int) (address >>> OFFSET_BITS);
  }

  /** Returns an address's offset. */
  public static long offset(long address) {
    return address & ((1L << OFFSET_BITS) - 1);
  }

  /** Returns an address as text for messages. */
  public static String describe(long address) {
    return address == 0
        ? "the null pointer"
        : "offset " + offset(address) + " on rank " + rank(address);
  }

  /** Returns the size of the elements that a pointer with this codec steps over. */
  public static int elementSize(Codec<?> codec) {
    if (codec.fixedSize() <= 0) {
      throw new IllegalArgumentException(
          "a global pointer needs elements of one size, which " + codec.name() + " does not give");
    }
    return codec.fixedSize();
  }

  /** Returns the bytes that some elements take, or a number too large for any segment. */
  public static long bytes(Codec<?> codec, long count) {
    int size = elementSize(codec);
    long most = Long.MAX_VALUE / 2 / size;
    return Math.clamp(count, -most, most) * size;
  }

  /** Returns {@code count}, if it is not negative. */
  public static long count(long count) {
    if (count < 0) {
      throw new IllegalArgumentException("a count cannot be negative: " + count);
    }
    return count;
  }
}
