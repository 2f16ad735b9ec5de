package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.LOCKED;
import static io.bcl4j.containers.table.BucketLayout.SLOTS;
import static io.bcl4j.containers.table.BucketLayout.TAGS;
import static io.bcl4j.containers.table.BucketLayout.isLocked;
import static io.bcl4j.containers.table.Segments.ATOMIC;
import static io.bcl4j.containers.table.Segments.PLAIN;

import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes of a table whose keys and values are 8 bytes each.
 *
 * <p>Where the backend has mapped a shard into this process, the usual case (the key is in its home
 * bucket, or belongs there) takes the steps of {@link Chains} and {@link Updates} on the bucket
 * itself and not on a copy. That halves the instructions, so few that the processor starts the next
 * operation's cache miss while it waits for this one's. Every other case goes to those classes.
 */
public final class LongOps {
  static final int KEY_BYTES = Long.BYTES;
  static final int ENTRY_BYTES = 2 * Long.BYTES;

  /**
   * A bucket has two cache lines. Asking for both at once saves waiting for one after the other.
   */
  private static final int SECOND_LINE = 64;

  private final Chains chains;
  private final Updates updates;
  private final @Nullable MemorySegment ownSegment;
  private final long inserts;
  private final boolean allMapped;

  LongOps(boolean allMapped, Shard own, Chains chains, Updates updates) {
    this.chains = chains;
    this.updates = updates;
    this.ownSegment = own.mapped;
    this.allMapped = allMapped;
    this.inserts = ContainerMemory.offsetOf(own.header + ShardLayout.INSERTS);
  }

  /** Returns a key's value, or {@code absent}; {@link Probe#found} tells the two apart. */
  public long get(Probe probe, long key, long absent) {
    long hash = Hashes.hash(key);
    Shard shard = chains.shard(hash);
    MemorySegment segment = shard.mapped;
    if (segment == null) {
      return getFromCopy(probe, hash, key, absent);
    }
    int level = shard.level();
    long home = ContainerMemory.offsetOf(shard.home(hash, level));
    probe.touched = segment.get(PLAIN, home + SECOND_LINE);
    return getInPlace(probe, segment, home, level, hash, key, absent);
  }

  private long getInPlace(
      Probe probe, MemorySegment segment, long home, int level, long hash, long key, long absent) {
    long control = (long) ATOMIC.getAcquire(segment, home);
    long tags = segment.get(PLAIN, home + TAGS);
    long matches = BucketLayout.matches(tags, BucketLayout.tag(hash));
    if (matches != 0) {
      long slot = slot(home, BucketLayout.slot(matches));
      long value = segment.get(PLAIN, slot + KEY_BYTES);
      if (segment.get(PLAIN, slot) == key && isStill(segment, home, control)) {
        probe.slot = Probe.IN_PLACE;
        return value;
      }
    } else if (BucketLayout.level(tags) == level
        && BucketLayout.next(control) == 0
        && isStill(segment, home, control)) {
      probe.slot = Probe.ABSENT;
      return absent;
    }
    return getFromCopy(probe, hash, key, absent);
  }

  private static boolean isStill(MemorySegment segment, long home, long control) {
    VarHandle.loadLoadFence();
    return (long) ATOMIC.getAcquire(segment, home) == control && !isLocked(control);
  }

  private long getFromCopy(Probe probe, long hash, long key, long absent) {
    boolean found = chains.find(probe, hash, probe.longEntry(key, 0), 0, KEY_BYTES);
    return found ? LittleEndian.getLong(probe.chain, probe.valueAt) : absent;
  }

  /**
   * Sets a key's value to {@code (old & keep) + operand}: so {@code keep} is 0 to put and -1 to
   * add. Returns the old value, or 0; {@link Probe#found} tells the two apart.
   */
  public long update(Probe probe, long key, long keep, long operand) {
    long hash = Hashes.hash(key);
    Shard shard = chains.shard(hash);
    MemorySegment segment = shard.mapped;
    MemorySegment own = ownSegment;
    if (segment == null || own == null) {
      return updateCopy(probe, hash, key, keep, operand);
    }
    int level = shard.level();
    long home = ContainerMemory.offsetOf(shard.home(hash, level));
    probe.touched = segment.get(PLAIN, home + SECOND_LINE);
    long control = (long) ATOMIC.getAndBitwiseOr(segment, home, LOCKED);
    if (!isLocked(control)) {
      VarHandle.storeStoreFence(); // No reader may see a change before it can see the lock.
      probe.noteWrite(hash, shard);
      long tags = segment.get(PLAIN, home + TAGS);
      long matches = BucketLayout.matches(tags, BucketLayout.tag(hash));
      int count = BucketLayout.count(tags);
      if (matches != 0) {
        long slot = slot(home, BucketLayout.slot(matches));
        if (segment.get(PLAIN, slot) == key) {
          long old = segment.get(PLAIN, slot + KEY_BYTES);
          segment.set(PLAIN, slot + KEY_BYTES, (old & keep) + operand);
          ATOMIC.setRelease(segment, home, BucketLayout.nextVersion(control));
          probe.slot = Probe.IN_PLACE;
          return old;
        }
      } else if (count < SLOTS && BucketLayout.level(tags) == level) {
        segment.set(PLAIN, slot(home, count), key);
        segment.set(PLAIN, slot(home, count) + KEY_BYTES, operand);
        segment.set(PLAIN, home + TAGS, BucketLayout.withTag(tags, count, BucketLayout.tag(hash)));
        long _ = (long) ATOMIC.getAndAdd(own, inserts, 1L);
        ATOMIC.setRelease(segment, home, BucketLayout.nextVersion(control));
        probe.slot = Probe.ABSENT;
        return 0;
      }
      ATOMIC.setRelease(segment, home, control);
    }
    return updateCopy(probe, hash, key, keep, operand);
  }

  private long updateCopy(Probe probe, long hash, long key, long keep, long operand) {
    return updates.updateLong(probe, hash, probe.longEntry(key, operand), keep);
  }

  /** Looks up each key. Mapped shards need no batches, only cache misses that overlap. */
  public void getAll(Table table, Probe probe, long[] keys, long[] values, long absent) {
    int step = allMapped ? Probe.PREFETCH : BatchedGets.CAPACITY;
    for (int from = 0, to; from < keys.length; from = to) {
      to = from + Math.min(step, keys.length - from);
      if (allMapped) {
        getMapped(probe, keys, values, from, to, absent);
      } else {
        Arrays.fill(values, from, to, absent);
        getBatch(table, probe, keys, values, from, to);
      }
    }
  }

  private void getMapped(Probe probe, long[] keys, long[] values, int from, int to, long absent) {
    prefetch(probe, keys, from, to);
    for (int i = 0; i < to - from; i++) {
      long hash = probe.hashes[i];
      MemorySegment segment = Objects.requireNonNull(chains.shard(hash).mapped);
      values[from + i] =
          getInPlace(probe, segment, probe.homes[i], probe.levels[i], hash, keys[from + i], absent);
    }
  }

  private static void getBatch(
      Table table, Probe probe, long[] keys, long[] values, int from, int to) {
    Entries batch = probe.batchedGets().start();
    for (int i = from; i < to; i++) {
      batch.writer().writeLong(keys[i]);
      batch.endEntry(KEY_BYTES);
    }
    probe
        .batchedGets()
        .run(table, probe, (i, bytes, at, _) -> values[from + i] = LittleEndian.getLong(bytes, at));
  }

  /** Puts each entry, in order. */
  public void putAll(Table table, Probe probe, long[] keys, long[] values) {
    int step = allMapped ? Probe.PREFETCH : BatchedPuts.CAPACITY;
    for (int from = 0, to; from < keys.length; from = to) {
      to = from + Math.min(step, keys.length - from);
      if (allMapped) {
        prefetch(probe, keys, from, to);
        for (int i = from; i < to; i++) {
          update(probe, keys[i], 0, values[i]);
        }
      } else {
        Entries batch = probe.batchedPuts().start();
        for (int i = from; i < to; i++) {
          batch.writer().writeLong(keys[i]);
          batch.writer().writeLong(values[i]);
          batch.endEntry(KEY_BYTES);
        }
        probe.batchedPuts().run(table, probe);
      }
    }
  }

  /** Loads the home buckets of some keys in a tight loop. */
  private void prefetch(Probe probe, long[] keys, int from, int to) {
    for (int i = 0; i < to - from; i++) {
      long hash = Hashes.hash(keys[from + i]);
      Shard shard = chains.shard(hash);
      probe.hashes[i] = hash;
      probe.levels[i] = shard.level();
      probe.homes[i] = ContainerMemory.offsetOf(shard.home(hash, probe.levels[i]));
    }
    long sum = 0;
    for (int i = 0; i < to - from; i++) {
      MemorySegment segment = Objects.requireNonNull(chains.shard(probe.hashes[i]).mapped);
      sum += segment.get(PLAIN, probe.homes[i]) + segment.get(PLAIN, probe.homes[i] + SECOND_LINE);
    }
    probe.touched = sum;
  }

  static long slot(long bucket, int index) {
    return bucket + BucketLayout.FIRST_SLOT + (long) index * ENTRY_BYTES;
  }
}
