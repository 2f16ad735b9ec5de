package io.bcl4j.containers.table;

import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.kit.ContainerMemory;

/**
 * Decides when a shard doubles. Its load is judged by its overflow buckets, because counting those
 * costs the common insert nothing. No write waits for growth or fails with it: chains simply get
 * longer while another rank is at it, or while there is no room for an extent.
 */
final class Growth {
  /** One bucket in this many has overflowed at 4.9 entries to a bucket. */
  private static final int BUCKETS_PER_OVERFLOW = 8;

  /** Beyond the threshold, a doubling that failed is tried again after this many overflows. */
  private static final int RETRY_EVERY = 16;

  private final ContainerMemory memory;
  private final Format format;
  private final String purpose;

  Growth(ContainerMemory memory, Format format, String purpose) {
    this.memory = memory;
    this.format = format;
    this.purpose = purpose;
  }

  /** Notes a new overflow bucket, and grows the shard if it is time. The caller holds no lock. */
  void addedOverflow(Shard shard, Chains chains) {
    long excess = memory.getAndAdd(shard.header + ShardLayout.OVERFLOWS, 1) - threshold(shard);
    if (excess >= 0
        && excess % RETRY_EVERY == 0
        && memory.compareAndSet(shard.header + ShardLayout.GROWING, 0, 1)) {
      try {
        while (shard.refresh() < ShardLayout.HIGHEST_LEVEL
            && memory.load(shard.header + ShardLayout.OVERFLOWS) > threshold(shard)) {
          doubleShard(shard, chains);
        }
      } catch (OutOfGlobalMemoryException ignored) {
        // The entry is in. A write is refused once there is no room for an overflow bucket either.
      } finally {
        memory.store(shard.header + ShardLayout.GROWING, 0);
      }
    }
  }

  /** Frees an overflow bucket that has been unlinked. */
  void dropOverflow(Shard shard, long bucket) {
    shard.slabs.freeAligned(bucket);
    memory.getAndAdd(shard.header + ShardLayout.OVERFLOWS, -1);
  }

  private static long threshold(Shard shard) {
    return (shard.branchBuckets() << shard.level()) / BUCKETS_PER_OVERFLOW + 1;
  }

  private void doubleShard(Shard shard, Chains chains) {
    int level = shard.level();
    long bytes = (shard.branchBuckets() << level) * format.bucketBytes();
    long extent = memory.allocate(shard.rank, bytes + ShardLayout.EXTENT_ALIGNMENT, purpose);
    try {
      memory.store(shard.header + ShardLayout.extentWord(level + 1), extent);
      shard.learnExtents(level + 1);
      new Split(memory, format, chains, this, shard, level).run();
      memory.store(shard.header + ShardLayout.LEVEL, level + 1);
    } catch (RuntimeException | Error e) { // Buckets are left locked, so nobody can go on.
      memory.fail("threw while it grew " + purpose + ": " + e);
      throw e;
    }
  }
}
