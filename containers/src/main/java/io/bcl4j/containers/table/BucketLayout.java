package io.bcl4j.containers.table;

import io.bcl4j.containers.support.GuardedBatch;
import io.bcl4j.containers.support.SlabLayout;

/**
 * A bucket. All zeros is an empty one.
 *
 * <pre>
 *  0 CONTROL  | next bucket's offset / 64: 33 bits | version: 30 bits | locked: 1 bit |
 *  8 TAGS     | level: 8 bits | a tag for each slot, 0 if empty: 7 x 8 bits |
 * 16 slots    seven, filled from the first; see Format
 *    CHECKSUM only in a job on RDMA cards: of CONTROL when unlocked, TAGS and the used slots
 * </pre>
 *
 * In a home bucket CONTROL is atomic, and storing it publishes every change to the chain. In an
 * overflow bucket it is plain, and the version's place holds the number by which the bucket is
 * freed.
 *
 * <pre>
 * hash  | ... | split bits: 32 | tag: 8 |
 * </pre>
 *
 * The rank and the bucket in the first extent come from different products of the whole hash.
 */
final class BucketLayout {
  static final int CONTROL = 0;
  static final int TAGS = 8;
  static final int FIRST_SLOT = 16;
  static final int SLOTS = 7;
  static final int CACHE_LINE = 64;
  static final long LOCKED = GuardedBatch.LOCKED;

  private static final int NEXT_SHIFT = 31;
  private static final long VERSION_MASK = (1L << NEXT_SHIFT) - 2;
  private static final int LEVEL_SHIFT = 56;
  private static final long ONES = 0x0001_0101_0101_0101L;
  private static final long LOW_BITS = 0x7F7F_7F7F_7F7F_7F7FL;

  private BucketLayout() {}

  static boolean isLocked(long control) {
    return (control & LOCKED) != 0;
  }

  /** Returns the control word that unlocks a chain after a change. */
  static long nextVersion(long control) {
    return (control >>> NEXT_SHIFT << NEXT_SHIFT) | ((control + 2) & VERSION_MASK);
  }

  /** Returns the offset of the next bucket in the chain, or 0. */
  static long next(long control) {
    return (control >>> NEXT_SHIFT) * CACHE_LINE;
  }

  static long withNext(long control, long offset) {
    return (offset / CACHE_LINE) << NEXT_SHIFT | (control & VERSION_MASK);
  }

  /** Returns the control word of a new overflow bucket in a block of the slabs. */
  static long overflowControl(long reference) {
    return (long) SlabLayout.number(reference) << 1;
  }

  /** Returns the block of an overflow bucket. */
  static long overflowReference(long offset, long control) {
    return SlabLayout.reference(offset, (control & VERSION_MASK) >>> 1);
  }

  static int level(long tags) {
    return (int) (tags >>> LEVEL_SHIFT);
  }

  static long withLevel(long tags, int level) {
    return (tags & ((1L << LEVEL_SHIFT) - 1)) | (long) level << LEVEL_SHIFT;
  }

  static int count(long tags) {
    return (Long.SIZE - 1 - Long.numberOfLeadingZeros(tags << Byte.SIZE | 1)) / Byte.SIZE;
  }

  static long withTag(long tags, int slot, int tag) {
    int shift = slot * Byte.SIZE;
    return (tags & ~(0xFFL << shift)) | (long) tag << shift;
  }

  static int tagAt(long tags, int slot) {
    return (int) (tags >>> (slot * Byte.SIZE)) & 0xFF;
  }

  /** Returns a bit for each slot with that tag, for {@link #slot}. It does not branch. */
  static long matches(long tags, int tag) {
    long difference = tags ^ (ONES * tag);
    return ~(((difference & LOW_BITS) + LOW_BITS) | difference) & (ONES << 7);
  }

  static int slot(long matches) {
    return Long.numberOfTrailingZeros(matches) / Byte.SIZE;
  }

  static int tag(long hash) {
    return Math.max((int) hash & 0xFF, 1);
  }

  /** Returns which of the 2^level descendants of its first bucket a hash belongs to. */
  static long branch(long hash, int level) {
    return splitBits(hash) & ((1L << level) - 1);
  }

  static long splitBits(long hash) {
    return hash >>> Byte.SIZE;
  }
}
