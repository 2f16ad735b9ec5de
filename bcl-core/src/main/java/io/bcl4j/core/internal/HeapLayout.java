package io.bcl4j.core.internal;

/**
 * The words of a rank's heap. All are plain, and guarded by the heap's lock.
 *
 * <pre>
 * state                                        block (a multiple of 64 bytes)
 *   0 TOP        bytes carved into blocks      -16 TAG       size, and whether it is in use
 *   8 LAST_SIZE  size of the block below TOP    -8 BELOW     size of the block below, or 0
 *  16 DIRTY      the highest TOP so far          0 NEXT      if free: next in its bin, or 0
 *  24 COMMITTED  bytes backed by memory          8 PREVIOUS  if free: previous, or 0
 *  32 IN_USE     bytes in blocks that are used
 *  40 bins       first free block of each size from 2^i up to 2^(i+1)
 * </pre>
 *
 * A block is named by the offset of its payload, which is aligned to 64 bytes.
 */
final class HeapLayout {
  static final int TOP = 0;
  static final int LAST_SIZE = 8;
  static final int DIRTY = 16;
  static final int COMMITTED = 24;
  static final int IN_USE = 32;
  static final int BINS = 41;
  private static final int FIRST_BIN = 40;
  static final int STATE_BYTES = FIRST_BIN + BINS * Long.BYTES;

  static final int ALIGNMENT = 64;
  static final int HEADER_BYTES = 16;
  static final int TAG = -16;
  static final int BELOW = -8;
  static final int NEXT = 0;
  static final int PREVIOUS = 8;

  private static final long SIZE_MASK = (1L << 40) - 1;

  /** An unlikely pattern, by which a pointer into the middle of a block is told from a block. */
  private static final long USED = 0xB1_0C_A7L << 40;

  private HeapLayout() {}

  static int bin(int index) {
    return FIRST_BIN + index * Long.BYTES;
  }

  static int binIndex(long blockSize) {
    return Long.SIZE - 1 - Long.numberOfLeadingZeros(blockSize);
  }

  static long blockSize(long payloadBytes) {
    return Math.ceilDiv(payloadBytes + HEADER_BYTES, ALIGNMENT) * ALIGNMENT;
  }

  static long tag(long blockSize, boolean used) {
    return used ? blockSize | USED : blockSize;
  }

  static long size(long tag) {
    return tag & SIZE_MASK;
  }

  static boolean isUsed(long tag) {
    return (tag & ~SIZE_MASK) == USED;
  }
}
