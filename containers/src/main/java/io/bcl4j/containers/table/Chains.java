package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.LOCKED;
import static io.bcl4j.containers.table.BucketLayout.TAGS;
import static io.bcl4j.containers.table.BucketLayout.isLocked;

import io.bcl4j.containers.support.SlabLayout;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.serialization.LittleEndian;
import org.jspecify.annotations.Nullable;

/** Finds a key's chain and reads it, optimistically or under its lock. */
public final class Chains {
  /** A reader that writers have upset this often takes the lock, so that it cannot starve. */
  static final int OPTIMISTIC_ATTEMPTS = 128;

  private final ContainerMemory memory;
  private final Format format;
  private final @Nullable Shard[] shards;
  private final int bucketBytes;

  private final boolean guarded;

  /** A shard is missing if a promise rules it out. Reads need no guard if nobody writes. */
  Chains(ContainerMemory memory, Format format, @Nullable Shard[] shards, boolean guarded) {
    this.guarded = guarded;
    this.memory = memory;
    this.format = format;
    this.shards = shards;
    this.bucketBytes = format.bucketBytes();
  }

  Shard shard(long hash) {
    return shardOf(Table.owner(hash, shards.length));
  }

  Shard shardOf(int member) {
    Shard shard = shards[member];
    if (shard == null) {
      throw new IllegalArgumentException(
          "a view promising LOCAL has only this rank's keys, and that key belongs to rank "
              + member);
    }
    return shard;
  }

  /** Looks a key up, and returns whether it has a value; the probe then holds that. */
  public boolean find(Probe probe, long hash, byte[] key, int at, int keyLength) {
    Shard shard = shard(hash);
    int level = shard.level();
    if (read(probe, shard.home(hash, level))
        && isAt(probe, level)
        && search(probe, shard, hash, key, at, keyLength)) {
      return probe.found();
    }
    return findPatiently(probe, shard, hash, key, at, keyLength);
  }

  private boolean findPatiently(
      Probe probe, Shard shard, long hash, byte[] key, int at, int keyLength) {
    int level = shard.level();
    for (int attempt = 0; attempt < OPTIMISTIC_ATTEMPTS; attempt++) {
      if (read(probe, shard.home(hash, level))) {
        int tried = level;
        level = follow(probe, shard, hash, level);
        if (level != tried) {
          continue;
        }
        if (search(probe, shard, hash, key, at, keyLength)) {
          return probe.found();
        }
      }
      memory.pause(attempt);
    }
    lock(probe, shard, hash);
    try {
      search(probe, shard, hash, key, at, keyLength);
      return probe.found();
    } finally {
      memory.publish(probe.home(), probe.control);
    }
  }

  /** Copies a home bucket, and returns whether the copy is whole. */
  boolean read(Probe probe, long home) {
    long control;
    if (guarded) {
      control = memory.rgetGuarded(home, home, probe.chain, 0, bucketBytes);
    } else {
      memory.rget(home, probe.chain, 0, bucketBytes);
      control = LittleEndian.getLong(probe.chain, BucketLayout.CONTROL);
    }
    probe.begin(home, control, !guarded);
    return !isLocked(control);
  }

  /** Locks the chain that a hash belongs to, and copies its home bucket. */
  void lock(Probe probe, Shard shard, long hash) {
    int level = shard.level();
    lockAt(probe, shard.home(hash, level));
    if (!isAt(probe, level)) {
      lockDescendant(probe, shard, hash, level);
    }
  }

  private void lockDescendant(Probe probe, Shard shard, long hash, int first) {
    int level = first;
    while (true) {
      int tried = level;
      level = follow(probe, shard, hash, level);
      if (level == tried) {
        return;
      }
      memory.publish(probe.home(), probe.control);
      lockAt(probe, shard.home(hash, level));
    }
  }

  void lockAt(Probe probe, long home) {
    long control = memory.fetchOrThenRget(home, LOCKED, home, probe.chain, 0, bucketBytes);
    probe.begin(home, isLocked(control) ? lockContended(probe, home) : control, true);
  }

  private long lockContended(Probe probe, long home) {
    for (long attempt = 0; ; attempt++) {
      memory.pause(attempt); // Throws if a rank has died: it may be the one that holds this lock.
      if (!isLocked(memory.load(home))) {
        long control = memory.fetchOrThenRget(home, LOCKED, home, probe.chain, 0, bucketBytes);
        if (!isLocked(control)) {
          return control;
        }
      }
    }
  }

  private static boolean isAt(Probe probe, int level) {
    return BucketLayout.level(LittleEndian.getLong(probe.chain, TAGS)) == level;
  }

  private static int follow(Probe probe, Shard shard, long hash, int level) {
    int found = BucketLayout.level(LittleEndian.getLong(probe.chain, TAGS));
    return found == level ? level : shard.follow(hash, level, found);
  }

  /**
   * Looks for a key from the home bucket on. If it is absent, the whole chain has been read.
   * Returns false if the chain has changed meanwhile.
   */
  boolean search(Probe probe, Shard shard, long hash, byte[] key, int at, int keyLength) {
    if (format.inline()) {
      int slot = format.search(probe.chain, 0, hash, key, at, keyLength);
      if (slot >= 0 || BucketLayout.next(probe.control) == 0) {
        foundInline(probe, slot);
        return true;
      }
    }
    return searchChain(probe, shard, hash, key, at, keyLength);
  }

  private void foundInline(Probe probe, int slot) {
    probe.slot = slot;
    probe.valueAt = slot + format.keyBytes();
    probe.valueLength = format.slotBytes() - format.keyBytes();
  }

  private boolean searchChain(
      Probe probe, Shard shard, long hash, byte[] key, int at, int keyLength) {
    for (int bucket = 0; ; bucket += bucketBytes) {
      long tags = LittleEndian.getLong(probe.chain, bucket + TAGS);
      for (long m = BucketLayout.matches(tags, BucketLayout.tag(hash)); m != 0; m &= m - 1) {
        int slot = bucket + format.slot(BucketLayout.slot(m));
        if (!format.holds(probe.chain, slot, hash, key, at, keyLength)) {
          continue;
        }
        if (format.inline()) {
          foundInline(probe, slot);
          return true;
        }
        if (!readEntry(probe, shard, slot)) {
          return false;
        }
        if (Format.sameBytes(probe.entry, 0, key, at, keyLength)) {
          probe.slot = slot;
          return true;
        }
      }
      if (!hasNext(probe)) {
        probe.slot = Probe.ABSENT;
        return true;
      }
      if (!readNext(probe, shard)) {
        return false;
      }
    }
  }

  /** Reads the buckets not yet read. Returns false if the chain has changed. */
  boolean readRest(Probe probe, Shard shard) {
    while (hasNext(probe)) {
      if (!readNext(probe, shard)) {
        return false;
      }
    }
    return true;
  }

  /** Reads a slot's out-of-line entry. Returns false if the chain has changed. */
  boolean readEntry(Probe probe, Shard shard, int slot) {
    long reference = LittleEndian.getLong(probe.chain, slot + Format.REFERENCE);
    int length = SlabLayout.length(reference);
    probe.valueAt = Format.keyLength(LittleEndian.getLong(probe.chain, slot + Format.FINGERPRINT));
    probe.valueLength = length - probe.valueAt;
    return readPiece(probe, shard.slabs.address(reference), probe.entryBuffer(length), 0, length);
  }

  private boolean hasNext(Probe probe) {
    return BucketLayout.next(probe.lastControl(bucketBytes)) != 0;
  }

  private boolean readNext(Probe probe, Shard shard) {
    long address = shard.next(probe.lastControl(bucketBytes));
    int at = probe.addBucket(address, bucketBytes);
    return readPiece(probe, address, probe.chain, at, bucketBytes);
  }

  private boolean readPiece(Probe probe, long address, byte[] target, int at, int length) {
    if (probe.stable) {
      memory.rget(address, target, at, length);
      return true;
    }
    return memory.rgetGuarded(probe.home(), address, target, at, length) == probe.control;
  }
}
