package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.Segments.PLAIN;

import io.bcl4j.core.Team;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.stream.IntStream;

/** This rank's shard of a table that nobody uses any more. */
record OwnShard(MappedChains chains) {
  private interface BucketVisitor {
    /** A home bucket has depth 1. */
    void visit(long bucket, int entries, int depth);
  }

  /** Collective. Describes the load of all shards, and the lengths of their chains. */
  String statistics(Team team) {
    LongSummaryStatistics reads = new LongSummaryStatistics();
    forEachBucket(
        (_, entries, depth) -> IntStream.range(0, entries).forEach(_ -> reads.accept(depth)));
    long slots = BucketLayout.SLOTS * chains.shard.size().buckets();
    long[] sums = team.allReduce(new long[] {reads.getCount(), slots, reads.getSum()}, Long::sum);
    long[] most = team.allReduce(new long[] {reads.getCount(), reads.getMax()}, Math::max);
    return String.format(
        Locale.ROOT,
        "%,d entries, at most %,d on a rank; %.0f%% full; a hit reads %.2f buckets, at worst %d",
        sums[0],
        most[0],
        100.0 * sums[0] / sums[1],
        (double) sums[2] / Math.max(sums[0], 1),
        Math.max(most[1], 1));
  }

  void free() {
    Shard shard = chains.shard;
    if (!shard.format.fixed()) {
      forEachBucket((bucket, entries, _) -> freeLargeEntries(bucket, entries));
    }
    shard.slabs.release();
    for (int extent = 1; extent <= ShardLayout.HIGHEST_LEVEL; extent++) {
      long address = shard.memory.load(shard.header + ShardLayout.extentWord(extent));
      if (address != 0) {
        shard.memory.free(address);
      }
    }
    shard.memory.free(shard.header);
  }

  private void freeLargeEntries(long bucket, int entries) {
    for (int index = 0; index < entries; index++) {
      long slot = bucket + chains.shard.format.slot(index);
      if ((byte) chains.segment.get(PLAIN, slot + Format.KEY_LENGTH) == Format.OUT_OF_LINE) {
        chains.shard.slabs.freeIfLarge(chains.segment.get(PLAIN, slot + Format.REFERENCE));
      }
    }
  }

  private void forEachBucket(BucketVisitor visitor) {
    for (long position = chains.shard.refresh().buckets() - 1; position >= 0; position--) {
      long bucket = chains.shard.bucketAt(position);
      for (int depth = 1; bucket != 0; depth++) {
        visitor.visit(
            bucket,
            BucketLayout.count(chains.segment.get(PLAIN, bucket + BucketLayout.TAGS)),
            depth);
        bucket = BucketLayout.next(chains.segment.get(PLAIN, bucket + BucketLayout.CONTROL));
      }
    }
  }
}
