package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.SLOTS;
import static io.bcl4j.containers.table.BucketLayout.TAGS;
import static io.bcl4j.containers.table.Segments.PLAIN;

import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;

/**
 * Splits a slice of a shard's chains, while others read and write. Half of each chain moves to its
 * sibling in the newest extent. A mapped shard is split in place, and a remote one on copies.
 *
 * <p>A sibling is locked before its parent is unlocked with the new level, and nobody looks for it
 * before that. The two chains never need more overflow buckets than the one had, so a split
 * allocates no global memory and cannot fail halfway for the lack of it.
 */
final class Split {
  private final Shard shard;
  private final Format format;
  private final int level;
  private final Chain parent = new Chain();
  private final Chain sibling = new Chain();
  private final byte[] bucket;

  // The slots and the tags of the entries that stay, and of those that move.
  private final ByteWriter[] slots = {new ByteWriter(), new ByteWriter()};
  private final ByteWriter[] tags = {new ByteWriter(), new ByteWriter()};

  /** The blocks of overflow buckets that no chain uses just now. */
  private long[] spare = new long[16];

  private int spareCount;

  Split(Shard shard, int level) {
    this.shard = shard;
    this.format = shard.format;
    this.level = level;
    this.bucket = new byte[format.bucketBytes()];
    parent.locks = true;
    sibling.locks = true;
  }

  /** Splits the chains from a position on, up to the first that is locked. Returns how many. */
  int runInPlace(MappedChains chains, long first, int most) {
    int done = 0;
    for (; done < most; done++) {
      parent.home = shard.bucketAt(first + done);
      sibling.home = shard.bucketAt(first + done + (shard.width << level));
      if (!trySplitInPlace(chains)) {
        break;
      }
    }
    freeSpare();
    return done;
  }

  private boolean trySplitInPlace(MappedChains chains) {
    if (!chains.tryEnter(parent)) {
      return false;
    }
    boolean both = chains.tryEnter(sibling);
    if (both) {
      split(chains, chains);
      chains.unlock(sibling, true);
    }
    chains.unlock(parent, both);
    return both;
  }

  /** Does what {@link #runInPlace} does, on copies. */
  int runOnCopies(ChainBatch batch, long first, int most) {
    batch.clear();
    for (long start : new long[] {first, first + (shard.width << level)}) {
      for (int i = 0; i < most; i++) {
        batch.add(shard, shard.bucketAt(start + i));
      }
    }
    batch.tryLock();
    batch.complete(chain -> batch.chain(chain).askForAllBuckets());
    int done = 0;
    for (; done < most && batch.chain(done).valid && batch.chain(most + done).valid; done++) {
      splitCopies(batch.chain(done), batch.chain(most + done));
    }
    batch.unlock();
    freeSpare();
    return done;
  }

  private void splitCopies(CopiedChain parentCopy, CopiedChain siblingCopy) {
    parent.control = parentCopy.control;
    sibling.control = siblingCopy.control;
    split(parentCopy, siblingCopy);
    parentCopy.control = parent.control;
    siblingCopy.control = sibling.control;
    parentCopy.changed = true;
    siblingCopy.changed = true;
  }

  private void split(Chains parentChains, Chains siblingChains) {
    distributeEntries(parentChains, parent.home);
    for (long link = parent.control; BucketLayout.next(link) != 0; ) {
      long offset = BucketLayout.next(link);
      long place = parentChains.followLink(parent, link);
      distributeEntries(parentChains, place);
      parentChains.dropBucket(place);
      link = LittleEndian.getLong(bucket, BucketLayout.CONTROL);
      spare = spareCount == spare.length ? Arrays.copyOf(spare, 2 * spareCount) : spare;
      spare[spareCount++] = BucketLayout.overflowReference(offset, link);
    }
    for (int half = 0; half < 2; half++) {
      rewrite(half == 0 ? parentChains : siblingChains, half == 0 ? parent : sibling, half);
    }
  }

  /** Adds each entry of a bucket to the half that the next bit of its hash picks. */
  private void distributeEntries(Chains chains, long place) {
    Segments.read(chains.segment(), place, bucket, 0, bucket.length);
    for (int index = 0; index < SLOTS && bucket[TAGS + index] != 0; index++) {
      int slot = format.slot(index);
      int half = (int) (BucketLayout.splitBits(format.lowHash(bucket, slot)) >>> level) & 1;
      slots[half].writeBytes(bucket, slot, format.slotBytes());
      tags[half].writeByte(bucket[TAGS + index]);
    }
  }

  /** Replaces a chain's entries by those of one half, and empties that half. */
  private void rewrite(Chains chains, Chain chain, int half) {
    int total = tags[half].size();
    tags[half].writeLong(0); // So that the tags of each bucket can be read as one word.
    chain.control = BucketLayout.withNext(chain.control, 0);
    long place = chain.home;
    for (int done = 0; done == 0 || done < total; done += SLOTS) {
      if (done > 0) {
        place = chains.linkBucket(chain, place, spare[--spareCount]);
      }
      long bucketTags = LittleEndian.getLong(tags[half].array(), done);
      chains
          .segment()
          .set(PLAIN, place + TAGS, BucketLayout.withLevel(bucketTags, done == 0 ? level + 1 : 0));
      Segments.write(
          slots[half].array(),
          done * format.slotBytes(),
          chains.segment(),
          place + format.slot(0),
          Math.min(total - done, SLOTS) * format.slotBytes());
    }
    slots[half].truncate(0);
    tags[half].truncate(0);
  }

  private void freeSpare() {
    for (int i = 0; i < spareCount; i++) {
      shard.slabs.free(spare[i]);
    }
    shard.memory.getAndAdd(shard.header + ShardLayout.OVERFLOWS, -spareCount);
  }
}
