package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.SLOTS;
import static io.bcl4j.containers.table.BucketLayout.TAGS;

import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;

/**
 * Changes one key under its chain's lock. Afterwards the probe holds the value that the key had.
 *
 * <p>Whatever can fail, such as allocating, comes before the first write to the chain, so a refused
 * write leaves the table as it was. Memory is freed after the lock is released.
 */
public final class Updates {
  private final ContainerMemory memory;
  private final Format format;
  private final Chains chains;
  private final Growth growth;
  private final long inserts;
  private final long removals;
  private final int bucketBytes;
  private final int slotBytes;

  Updates(ContainerMemory memory, Format format, Chains chains, Shard own, Growth growth) {
    this.memory = memory;
    this.format = format;
    this.chains = chains;
    this.growth = growth;
    this.inserts = own.header + ShardLayout.INSERTS;
    this.removals = own.header + ShardLayout.REMOVALS;
    this.bucketBytes = format.bucketBytes();
    this.slotBytes = format.slotBytes();
  }

  /** Stores an entry if the condition holds, and returns whether it did. */
  public boolean put(
      Probe probe,
      long hash,
      byte[] entry,
      int at,
      int keyLength,
      int length,
      WriteCondition when) {
    Shard shard = chains.shard(hash);
    if (!format.inline()) {
      storeOutOfLine(shard, hash, entry, at, keyLength, length, probe.newSlot, 0);
      return putStored(probe, hash, entry, at, keyLength, probe.newSlot, 0, when);
    }
    boolean holds = lockIf(probe, shard, hash, entry, at, keyLength, when);
    if (holds) {
      writeAndUnlock(probe, shard, hash, entry, at);
    }
    return holds;
  }

  /** See {@link LongOps#update}; the entry holds the key and the operand. */
  long updateLong(Probe probe, long hash, byte[] entry, long keep) {
    Shard shard = chains.shard(hash);
    lockIf(probe, shard, hash, entry, 0, LongOps.KEY_BYTES, WriteCondition.ALWAYS);
    long old = probe.found() ? LittleEndian.getLong(probe.chain, probe.valueAt) : 0;
    LittleEndian.setLong(
        entry, LongOps.KEY_BYTES, (old & keep) + LittleEndian.getLong(entry, LongOps.KEY_BYTES));
    writeAndUnlock(probe, shard, hash, entry, 0);
    return old;
  }

  /** Writes an entry to a block of its own, and fills in the slot that stands for it. */
  void storeOutOfLine(
      Shard shard,
      long hash,
      byte[] entry,
      int at,
      int keyLength,
      int length,
      byte[] slot,
      int slotAt) {
    Format.checkLimits(keyLength, length - keyLength);
    LittleEndian.setLong(slot, slotAt + Format.FINGERPRINT, Format.fingerprint(hash, keyLength));
    LittleEndian.setLong(slot, slotAt + Format.REFERENCE, shard.slabs.store(entry, at, length));
  }

  /**
   * Puts such a slot, and frees whichever block is left over: the old one or, if refused, its own.
   */
  boolean putStored(
      Probe probe,
      long hash,
      byte[] key,
      int at,
      int keyLength,
      byte[] slot,
      int slotAt,
      WriteCondition when) {
    Shard shard = chains.shard(hash);
    long unused = LittleEndian.getLong(slot, slotAt + Format.REFERENCE);
    try {
      if (!lockIf(probe, shard, hash, key, at, keyLength, when)) {
        return false;
      }
      writeAndUnlock(probe, shard, hash, slot, slotAt);
      unused = probe.found() ? LittleEndian.getLong(probe.chain, probe.slot + Format.REFERENCE) : 0;
      return true;
    } finally {
      if (unused != 0) {
        shard.slabs.free(unused);
      }
    }
  }

  /** Removes a key if it has a value and the condition holds, and returns whether it did. */
  public boolean remove(
      Probe probe, long hash, byte[] key, int at, int keyLength, WriteCondition when) {
    Shard shard = chains.shard(hash);
    if (!lockIf(
        probe,
        shard,
        hash,
        key,
        at,
        keyLength,
        when == WriteCondition.ALWAYS ? WriteCondition.PRESENT : when)) {
      return false;
    }
    long control = probe.control;
    long emptied;
    try {
      chains.readRest(probe, shard);
      emptied = closeGap(probe);
      control = BucketLayout.nextVersion(probe.control);
    } finally {
      memory.publish(probe.home(), control);
    }
    memory.getAndAdd(removals, 1);
    if (emptied != 0) {
      growth.dropOverflow(shard, emptied);
    }
    if (!format.inline()) {
      shard.slabs.free(LittleEndian.getLong(probe.chain, probe.slot + Format.REFERENCE));
    }
    return true;
  }

  /** Notes entries that this rank adds, before anyone can see them; see {@link Table#size}. */
  void count(long entries) {
    memory.getAndAdd(inserts, entries);
  }

  /** Locks the key's chain and searches it. It stays locked only if this returns true. */
  private boolean lockIf(
      Probe probe, Shard shard, long hash, byte[] key, int at, int keyLength, WriteCondition when) {
    probe.noteWrite(hash, shard);
    chains.lock(probe, shard, hash);
    boolean holds = false;
    try {
      chains.search(probe, shard, hash, key, at, keyLength);
      holds = when == WriteCondition.ALWAYS || holds(probe, when);
      return holds;
    } finally {
      if (!holds) {
        memory.publish(probe.home(), probe.control);
      }
    }
  }

  private boolean holds(Probe probe, WriteCondition when) {
    if (when != WriteCondition.UNCHANGED) {
      return probe.found() == (when == WriteCondition.PRESENT);
    }
    ByteWriter expected = probe.expected;
    byte[] values = format.inline() ? probe.chain : probe.entry;
    return probe.found()
        && probe.valueLength == expected.size()
        && Format.sameBytes(values, probe.valueAt, expected.array(), 0, expected.size());
  }

  private void writeAndUnlock(Probe probe, Shard shard, long hash, byte[] slot, int at) {
    if (probe.found()) {
      memory.rputAsync(addressOf(probe, probe.slot), slot, at, slotBytes);
      memory.publish(probe.home(), BucketLayout.nextVersion(probe.control));
    } else if (postAppend(
        probe.chain, (probe.buckets - 1) * bucketBytes, last(probe), hash, slot, at)) {
      count(1);
      memory.publish(probe.home(), BucketLayout.nextVersion(probe.control));
    } else {
      extendAndUnlock(probe, shard, hash, slot, at);
    }
  }

  /** Adds a slot to a copy of a bucket, if it has room, and posts the change as one write. */
  boolean postAppend(byte[] copy, int bucket, long address, long hash, byte[] slot, int at) {
    long tags = LittleEndian.getLong(copy, bucket + TAGS);
    int index = BucketLayout.count(tags);
    if (index == SLOTS) {
      return false;
    }
    LittleEndian.setLong(
        copy, bucket + TAGS, BucketLayout.withTag(tags, index, BucketLayout.tag(hash)));
    System.arraycopy(slot, at, copy, bucket + format.slot(index), slotBytes);
    memory.rputAsync(address + TAGS, copy, bucket + TAGS, format.slot(index + 1) - TAGS);
    return true;
  }

  private void extendAndUnlock(Probe probe, Shard shard, long hash, byte[] slot, int at) {
    long control = probe.control;
    try {
      long address = shard.slabs.allocateAligned(bucketBytes);
      int bucket = probe.addBucket(address, bucketBytes);
      LittleEndian.setLong(probe.chain, bucket + BucketLayout.CONTROL, 0);
      LittleEndian.setLong(probe.chain, bucket + TAGS, BucketLayout.tag(hash));
      System.arraycopy(slot, at, probe.chain, bucket + format.slot(0), slotBytes);
      memory.rputAsync(address, probe.chain, bucket, format.slot(1));
      link(probe, probe.buckets - 2, address);
      count(1);
      control = BucketLayout.nextVersion(probe.control);
    } finally {
      memory.publish(probe.home(), control);
    }
    growth.addedOverflow(shard, chains);
  }

  /** Moves the chain's last entry into the found slot. Returns a bucket that was unlinked, or 0. */
  private long closeGap(Probe probe) {
    int lastBucket = (probe.buckets - 1) * bucketBytes;
    long lastTags = LittleEndian.getLong(probe.chain, lastBucket + TAGS);
    int lastIndex = BucketLayout.count(lastTags) - 1;
    int lastSlot = lastBucket + format.slot(lastIndex);
    int gapBucket = probe.slot - probe.slot % bucketBytes;
    if (lastSlot != probe.slot) {
      int gapIndex = (probe.slot - gapBucket - BucketLayout.FIRST_SLOT) / slotBytes;
      setTag(probe, gapBucket, gapIndex, BucketLayout.tagAt(lastTags, lastIndex));
      memory.rputAsync(addressOf(probe, probe.slot), probe.chain, lastSlot, slotBytes);
    }
    setTag(probe, lastBucket, lastIndex, 0);
    if (gapBucket != lastBucket) {
      postTags(probe, gapBucket);
    }
    if (lastIndex > 0 || lastBucket == 0) {
      postTags(probe, lastBucket);
      return 0;
    }
    link(probe, probe.buckets - 2, 0);
    return last(probe);
  }

  /** The home bucket's link is written when the chain is unlocked. */
  private void link(Probe probe, int bucketNumber, long next) {
    if (bucketNumber == 0) {
      probe.control = BucketLayout.withNext(probe.control, next);
    } else {
      memory.rputLong(probe.addresses[bucketNumber], BucketLayout.withNext(0, next));
    }
  }

  private static void setTag(Probe probe, int bucket, int index, int tag) {
    long tags = LittleEndian.getLong(probe.chain, bucket + TAGS);
    LittleEndian.setLong(probe.chain, bucket + TAGS, BucketLayout.withTag(tags, index, tag));
  }

  private void postTags(Probe probe, int bucket) {
    memory.rputAsync(addressOf(probe, bucket + TAGS), probe.chain, bucket + TAGS, Long.BYTES);
  }

  private static long last(Probe probe) {
    return probe.addresses[probe.buckets - 1];
  }

  private long addressOf(Probe probe, int inChain) {
    return inChain < bucketBytes
        ? probe.home() + inChain
        : probe.addresses[inChain / bucketBytes] + inChain % bucketBytes;
  }
}
