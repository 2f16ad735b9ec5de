package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.SLOTS;
import static io.bcl4j.containers.table.BucketLayout.TAGS;

import io.bcl4j.containers.support.SlabLayout;
import io.bcl4j.serialization.LittleEndian;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Splits a slice of a shard's chains, while others read and write. Half of each chain moves to its
 * sibling in the newest extent.
 *
 * <p>A sibling is locked before its parent is unlocked with the new level, and nobody looks for it
 * before that. The two chains never need more overflow buckets than the one had, so a split
 * allocates nothing and cannot be refused halfway.
 */
final class Split {
  private final Shard shard;
  private final Format format;
  private final int level;
  private final ChainBatch batch;

  /** The blocks of overflow buckets that no chain uses just now. */
  private final List<Long> spare = new ArrayList<>();

  Split(Shard shard, int level, ChainBatch batch) {
    this.shard = shard;
    this.format = shard.format;
    this.level = level;
    this.batch = batch;
  }

  /** Splits the chains from a position on, up to the first that is locked. Returns how many. */
  int run(long first, int most) {
    batch.clear();
    for (long start : new long[] {first, first + (shard.width << level)}) {
      for (int i = 0; i < most; i++) {
        batch.add(shard, shard.bucketAt(start + i));
      }
    }
    batch.tryLock();
    batch.complete(chain -> batch.chain(chain).buckets());
    int done = 0;
    for (; done < most && batch.chain(done).valid && batch.chain(most + done).valid; done++) {
      split(batch.chain(done), batch.chain(most + done));
    }
    batch.unlock();
    spare.forEach(shard.slabs::free);
    shard.memory.getAndAdd(shard.header + ShardLayout.OVERFLOWS, -spare.size());
    return done;
  }

  private void split(CopiedChain parent, CopiedChain sibling) {
    List<Integer> buckets = Objects.requireNonNull(parent.buckets());
    byte[] old = parent.bytes.clone();
    long link = parent.control;
    for (int place : buckets.subList(1, buckets.size())) {
      long control = LittleEndian.getLong(old, place);
      spare.add(BucketLayout.overflowReference(BucketLayout.next(link), control));
      link = control;
    }
    parent.forgetPieces();
    CopiedChain[] halves = {parent, sibling};
    int[] lasts = {clear(parent), clear(sibling)};
    for (int place : buckets) {
      for (int index = 0;
          index < BucketLayout.count(LittleEndian.getLong(old, place + TAGS));
          index++) {
        int slot = place + format.slot(index);
        int half = (int) (BucketLayout.branch(format.lowHash(old, slot), level + 1) >>> level);
        lasts[half] = add(halves[half], lasts[half], old, slot, old[place + TAGS + index]);
      }
    }
  }

  /** Empties a chain, and returns the place of its home bucket. */
  private int clear(CopiedChain chain) {
    chain.changed = true;
    chain.control = BucketLayout.withNext(chain.control, 0);
    LittleEndian.setLong(chain.bytes, TAGS, BucketLayout.noTags(level + 1));
    return 0;
  }

  /** Copies a slot to a chain's last bucket or a spare one, and returns the place of the last. */
  private int add(CopiedChain chain, int last, byte[] old, int slot, byte tag) {
    int place = last;
    int index = BucketLayout.count(LittleEndian.getLong(chain.bytes, place + TAGS));
    if (index == SLOTS) {
      long block = spare.removeLast();
      long offset = SlabLayout.offset(block);
      if (last == 0) {
        chain.control = BucketLayout.withNext(chain.control, offset);
      } else {
        LittleEndian.setLong(
            chain.bytes,
            last,
            BucketLayout.withNext(LittleEndian.getLong(chain.bytes, last), offset));
      }
      place = (int) chain.addBucket(offset);
      index = 0;
      LittleEndian.setLong(chain.bytes, place, BucketLayout.overflowControl(block));
      LittleEndian.setLong(chain.bytes, place + TAGS, 0);
    }
    chain.bytes[place + TAGS + index] = tag;
    System.arraycopy(old, slot, chain.bytes, place + format.slot(index), format.slotBytes());
    return place;
  }
}
