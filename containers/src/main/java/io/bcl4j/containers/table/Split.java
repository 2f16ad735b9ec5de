package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.SLOTS;
import static io.bcl4j.containers.table.BucketLayout.TAGS;

import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.serialization.LittleEndian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Splits every chain of a shard once, a batch at a time, while others read and write.
 *
 * <p>A sibling is complete before its parent is unlocked with the new level, and only that level
 * sends anyone to the sibling. The two chains never need more overflow buckets than the one had, so
 * a split allocates nothing and cannot be refused halfway.
 */
final class Split {
  private final ContainerMemory memory;
  private final Format format;
  private final Chains chains;
  private final Growth growth;
  private final Shard shard;
  private final int level;
  private final int bucketBytes;
  private final Probe probe = Probe.detached();
  private final BucketBatch batch = new BucketBatch();
  private final long[] siblings = new long[BucketBatch.CAPACITY];
  private final List<Long> spare = new ArrayList<>();

  /** The new buckets of this batch. They must stay as they are until it is unlocked. */
  private byte[] built;

  private int builtBytes;

  Split(
      ContainerMemory memory, Format format, Chains chains, Growth growth, Shard shard, int level) {
    this.memory = memory;
    this.format = format;
    this.chains = chains;
    this.growth = growth;
    this.shard = shard;
    this.level = level;
    this.bucketBytes = format.bucketBytes();
    this.built = new byte[3 * BucketBatch.CAPACITY * bucketBytes];
  }

  void run() {
    for (long branch = 0; branch < 1L << level; branch++) {
      for (long index = 0; index < shard.branchBuckets(); index++) {
        long home = shard.bucket(branch, index);
        siblings[batch.add(home, home, bucketBytes)] = shard.bucket(branch | 1L << level, index);
        if (batch.size() == BucketBatch.CAPACITY) {
          splitBatch();
        }
      }
    }
    splitBatch();
  }

  private void splitBatch() {
    batch.tryLock(memory);
    for (int i = 0; i < batch.size(); i++) {
      if (batch.isGood(i)) {
        batch.handTo(probe, i, true);
      } else {
        chains.lockAt(probe, batch.address(i));
      }
      chains.readRest(probe, shard);
      batch.set(i, splitChain(siblings[i]));
    }
    batch.unlock(memory);
    spare.forEach(bucket -> growth.dropOverflow(shard, bucket));
    spare.clear();
    batch.clear();
    builtBytes = 0;
  }

  /** Posts the two halves of the probe's chain, and returns the parent's new control word. */
  private long splitChain(long sibling) {
    int room = probe.buckets * bucketBytes;
    if (builtBytes + 2 * room > built.length) {
      built = new byte[2 * (built.length + room)];
      builtBytes = 0;
    }
    int staying = builtBytes;
    int moving = staying + room;
    builtBytes += 2 * room;
    Arrays.fill(built, staying, builtBytes, (byte) 0);
    int stays = 0;
    int moves = 0;
    for (int bucket = 0; bucket < room; bucket += bucketBytes) {
      int count = BucketLayout.count(LittleEndian.getLong(probe.chain, bucket + TAGS));
      for (int index = 0; index < count; index++) {
        int slot = bucket + format.slot(index);
        long hash = format.lowHash(probe.chain, slot);
        int bit = (int) (BucketLayout.branch(hash, level + 1) >>> level);
        place(staying + bit * room, stays + bit * (moves - stays), slot, hash);
        moves += bit;
        stays += 1 - bit;
      }
    }
    for (int i = 1; i < probe.buckets; i++) {
      spare.add(probe.addresses[i]);
    }
    long siblingNext = postChain(moving, moves, sibling);
    if (siblingNext != 0) {
      memory.store(sibling, BucketLayout.withNext(0, siblingNext));
    }
    long next = postChain(staying, stays, probe.home());
    return BucketLayout.nextVersion(BucketLayout.withNext(probe.control, next));
  }

  private void place(int chain, int number, int slot, long hash) {
    int bucket = chain + number / SLOTS * bucketBytes;
    int index = number % SLOTS;
    built[bucket + TAGS + index] = (byte) BucketLayout.tag(hash);
    System.arraycopy(probe.chain, slot, built, bucket + format.slot(index), format.slotBytes());
  }

  /** Posts a built chain but for its control word, and returns its first overflow bucket or 0. */
  private long postChain(int chain, int entries, long home) {
    long next = 0;
    for (int i = Math.ceilDiv(entries, SLOTS) - 1; i > 0; i--) {
      int bucket = chain + i * bucketBytes;
      LittleEndian.setLong(built, bucket + BucketLayout.CONTROL, BucketLayout.withNext(0, next));
      next = spare.removeLast();
      memory.rputAsync(next, built, bucket, bucketBytes);
    }
    long tags = LittleEndian.getLong(built, chain + TAGS) | BucketLayout.noTags(level + 1);
    LittleEndian.setLong(built, chain + TAGS, tags);
    memory.rputAsync(home + TAGS, built, chain + TAGS, bucketBytes - TAGS);
    return next;
  }
}
