package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Slabs;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.kit.ContainerMemory;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** This rank's picture of a shard. It may be old; the buckets themselves correct it. */
final class Shard {
  private static final int PREFETCHED_BYTES = 256;

  final long header;
  final int rank;
  final Slabs slabs;

  /** The owner's segment, if this process may work on it directly. */
  final @Nullable MemorySegment mapped;

  private final ContainerMemory memory;
  private final int shards;
  private final long branchBuckets;
  private final long bucketBytes;

  /** For each extent, where branch 0 would be if the extent reached back that far. */
  private volatile long[] origins;

  private volatile int level;

  Shard(
      ContainerMemory memory,
      long header,
      int shards,
      long branchBuckets,
      Format format,
      String purpose) {
    this.memory = memory;
    this.header = header;
    this.rank = GlobalMemory.rankOf(header);
    this.slabs = new Slabs(memory, header + ShardLayout.SLABS, purpose);
    this.mapped = memory.mapped(rank).orElse(null);
    this.shards = shards;
    this.branchBuckets = branchBuckets;
    this.bucketBytes = format.bucketBytes();
    this.origins = new long[] {ShardLayout.align(header + ShardLayout.HEADER_BYTES)};
  }

  /** Returns a level at which every bucket exists. */
  int level() {
    return level;
  }

  long branchBuckets() {
    return branchBuckets;
  }

  /** Returns the address of a hash's home bucket at a level. */
  long home(long hash, int atLevel) {
    return bucket(BucketLayout.branch(hash, atLevel), index(hash));
  }

  /** Does what {@link #home} does for many hashes, at the present level, and gives offsets. */
  void homes(long[] hashes, int count, long[] offsets) {
    int atLevel = level;
    long[] known = origins;
    for (int i = 0; i < count; i++) {
      long branch = BucketLayout.branch(hashes[i], atLevel);
      offsets[i] = ContainerMemory.offsetOf(bucket(known, branch, index(hashes[i])));
    }
  }

  /**
   * Brings the first cache lines of some buckets into the cache, and returns a number that the
   * caller must keep, lest the JIT drop the loads. The fewer instructions lie between two loads,
   * the more misses overlap, so fetching every line is quicker than working out which is needed.
   */
  long prefetch(MemorySegment segment, long[] offsets, int count) {
    long sum = 0;
    for (long line = 0;
        line < Math.min(bucketBytes, PREFETCHED_BYTES);
        line += BucketLayout.ALIGNMENT) {
      for (int i = 0; i < count; i++) {
        sum += segment.get(Segments.PLAIN, offsets[i] + line);
      }
    }
    return sum;
  }

  private long index(long hash) {
    return Math.unsignedMultiplyHigh(hash * shards, branchBuckets);
  }

  long bucket(long branch, long index) {
    return bucket(origins, branch, index);
  }

  private long bucket(long[] known, long branch, long index) {
    return known[ShardLayout.extentOf(branch)] + (branch * branchBuckets + index) * bucketBytes;
  }

  /** Returns the address of the bucket that a control word links to. */
  long next(long control) {
    return ContainerMemory.address(rank, BucketLayout.next(control));
  }

  /**
   * Says where to look next, when the bucket for {@code tried} turns out to have been split up to
   * {@code found}. Returns {@code tried} if the hash has stayed in that bucket.
   */
  int follow(long hash, int tried, int found) {
    refresh();
    long moves = BucketLayout.branch(hash, found) >>> tried;
    if (moves == 0) {
      return tried;
    }
    int next = Math.max(level, tried + Long.numberOfTrailingZeros(moves) + 1);
    learnExtents(next);
    return next;
  }

  /** Brings the picture up to date, and returns the level. */
  int refresh() {
    int now = (int) memory.load(header + ShardLayout.LEVEL);
    if (now > level) {
      synchronized (this) {
        learnExtents(now);
        level = Math.max(level, now);
      }
    }
    return now;
  }

  /** Learns the addresses of the extents up to one that is known to exist. */
  synchronized void learnExtents(int last) {
    long[] known = origins;
    if (last >= known.length) {
      long[] more = Arrays.copyOf(known, last + 1);
      for (int extent = known.length; extent <= last; extent++) {
        long start = ShardLayout.align(memory.load(header + ShardLayout.extentWord(extent)));
        more[extent] = start - ShardLayout.firstBranch(extent) * branchBuckets * bucketBytes;
      }
      origins = more;
    }
  }
}
