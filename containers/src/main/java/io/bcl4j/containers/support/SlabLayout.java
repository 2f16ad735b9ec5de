package io.bcl4j.containers.support;

import io.bcl4j.core.kit.ContainerMemory;

/**
 * The words of one rank's {@link Slabs}. All are atomic, and start as zero.
 *
 * <pre>
 *  0 CURSOR  reference: where the unused end of the newest chunk starts, and its length
 *  8 CHUNKS  address of the newest chunk; a chunk's first word is the address of the one before
 * 64 heads   for each size class a reference: its first free block, and a count of changes
 *
 * reference:  | number: 29 bits | offset / 16: 35 bits |
 * </pre>
 *
 * A free block's first word is the address of the next free block, published by the CAS on the
 * head. Classes are 16 bytes apart up to 128, and then four to each doubling.
 */
public final class SlabLayout {
  /** The size of the header. */
  public static final int BYTES = 320;

  static final long CURSOR = 0;
  static final long CHUNKS = 8;
  static final int CHUNK_BYTES = (64 << 10) - 16;
  static final int CHUNK_HEADER = 16;
  static final int LARGEST_BLOCK = 4096;

  /** The class of the blocks that are aligned to a cache line; all have one size. */
  static final int ALIGNED_CLASS = 0;

  private static final long FIRST_HEAD = 64;
  private static final int UNIT_BITS = 4;
  private static final int OFFSET_BITS = 35;
  private static final int SMALL = 128;
  private static final int SMALL_BITS = 7;

  private SlabLayout() {}

  static long head(int sizeClass) {
    return FIRST_HEAD + (long) sizeClass * Long.BYTES;
  }

  static int blockBytes(int bytes) {
    int step = Math.max(Integer.highestOneBit(Math.max(bytes - 1, 1)) >> 2, 1 << UNIT_BITS);
    return Math.max(Math.ceilDiv(bytes, step), 1) * step;
  }

  static int sizeClass(int blockBytes) {
    if (blockBytes <= SMALL) {
      return blockBytes >> UNIT_BITS;
    }
    int power = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(blockBytes - 1);
    return (SMALL >> UNIT_BITS) + 4 * (power - SMALL_BITS) + (blockBytes >> (power - 2)) - 4;
  }

  /** Packs an address that is a multiple of 16, without its rank, and a number below 2^29. */
  public static long reference(long address, long number) {
    return number << OFFSET_BITS | ContainerMemory.offsetOf(address) >>> UNIT_BITS;
  }

  /** Returns the address in a reference, or 0 if it has none. */
  public static long address(int rank, long reference) {
    long offset = offset(reference);
    return offset == 0 ? 0 : ContainerMemory.address(rank, offset);
  }

  /** Returns the offset in a reference. */
  public static long offset(long reference) {
    return (reference & ((1L << OFFSET_BITS) - 1)) << UNIT_BITS;
  }

  /** Returns the number in a reference. */
  public static int number(long reference) {
    return (int) (reference >>> OFFSET_BITS);
  }
}
