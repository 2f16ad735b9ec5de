package io.bcl4j.containers.table;

import io.bcl4j.containers.support.SlabLayout;

/**
 * One rank's part of a table. All words of the header are atomic, and start as zero.
 *
 * <pre>
 *   0 SPLITS     how many buckets have been split, in the order of their positions
 *   8 GROWING    1 while a rank splits a slice of this shard
 *  64 INSERTS    entries that were added, in this shard or by this rank
 *  72 REMOVALS   entries that were removed; only the sums over all shards mean anything
 * 128 OVERFLOWS  overflow buckets in this shard
 * 192 extents    the address of extent 1, 2, ...; stored before its first bucket is used
 * 448 SLABS      see SlabLayout
 * ... extent 0   n buckets, aligned to 128 bytes
 * </pre>
 *
 * Extent e holds branches 2^(e-1) to 2^e - 1, of n buckets each. A bucket's position is its branch
 * times n, plus its place in the branch. Each split adds the bucket at the next position.
 */
final class ShardLayout {
  static final int HIGHEST_LEVEL = 32;
  static final long SPLITS = 0;
  static final long GROWING = 8;
  static final long INSERTS = 64;
  static final long REMOVALS = 72;
  static final long OVERFLOWS = 128;
  static final long SLABS = 448;

  /** Processors fetch cache lines in aligned pairs, and the commonest bucket is one pair. */
  static final int EXTENT_ALIGNMENT = 128;

  static final long HEADER_BYTES = SLABS + SlabLayout.BYTES;

  private static final long FIRST_EXTENT_WORD = 192;

  private ShardLayout() {}

  static long extentWord(int extent) {
    return FIRST_EXTENT_WORD + (extent - 1L) * Long.BYTES;
  }

  /** Returns where the buckets start, in memory that has {@link #EXTENT_ALIGNMENT} to spare. */
  static long align(long address) {
    return (address + EXTENT_ALIGNMENT - 1) & -EXTENT_ALIGNMENT;
  }

  static int extentOf(long branch) {
    return Long.SIZE - Long.numberOfLeadingZeros(branch);
  }

  static long firstBranch(int extent) {
    return (1L << extent) >>> 1;
  }
}
