package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.CONTROL;
import static io.bcl4j.containers.table.BucketLayout.SLOTS;
import static io.bcl4j.containers.table.BucketLayout.TAGS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.bcl4j.containers.support.SlabLayout;
import io.bcl4j.core.internal.Addresses;
import io.bcl4j.core.internal.Words;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.function.LongConsumer;

/**
 * This rank's shard, for a phase in which one thread has it to itself: plain loads and stores, and
 * no locks. It never stores to a control word, as those belong to the backend's atomics. The rare
 * changes that need one, such as a longer chain, go through {@link Updates}.
 */
public final class OwnShard {
  /** What {@link #find} returns for a key that has no value. */
  public static final long ABSENT = -1;

  private static final ValueLayout.OfLong WORD =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  private final Table table;
  private final Format format;
  private final Shard shard;
  private final MemorySegment segment;
  private final Probe probe = new Probe();
  private final int lastWord;

  /** After a miss: the last bucket of the key's chain. */
  private long lastBucket;

  private int valueLength;
  private long inserts;

  @SuppressWarnings("UnusedVariable") // Keeps the JIT from dropping the loads of prefetch.
  private long touched;

  /** Starts a phase. All operations on the table are complete, on all ranks. */
  public OwnShard(Table table) {
    this.table = table;
    this.format = table.format;
    this.shard = table.own;
    this.segment = table.memory.ownSegment();
    this.lastWord = Math.min(format.bucketBytes(), 2 * BucketLayout.ALIGNMENT) - Long.BYTES;
    shard.refresh();
  }

  /** Loads the home buckets of some hashes in a tight loop, so that their cache misses overlap. */
  public void prefetch(long[] hashes, int count) {
    int level = shard.level();
    long sum = 0;
    for (int i = 0; i < count; i++) {
      long bucket = Addresses.offset(shard.home(hashes[i], level));
      sum += segment.get(WORD, bucket + TAGS) + segment.get(WORD, bucket + lastWord);
    }
    touched = sum;
  }

  /** Returns where a key's value is, or {@link #ABSENT}. */
  public long find(long hash, byte[] key, int at, int keyLength) {
    int tag = BucketLayout.tag(hash);
    long bucket = Addresses.offset(shard.home(hash, shard.level()));
    do {
      for (long m = BucketLayout.matches(segment.get(WORD, bucket + TAGS), tag);
          m != 0;
          m &= m - 1) {
        long slot = bucket + format.slot(BucketLayout.slot(m));
        long entry = format.inline() ? slot : outOfLineEntry(slot, hash, keyLength);
        if (entry != ABSENT && holds(entry, key, at, keyLength)) {
          return entry + keyLength;
        }
      }
      lastBucket = bucket;
      bucket = BucketLayout.next(segment.get(WORD, bucket + CONTROL));
    } while (bucket != 0);
    return ABSENT;
  }

  private long outOfLineEntry(long slot, long hash, int keyLength) {
    if (segment.get(WORD, slot + Format.FINGERPRINT) != Format.fingerprint(hash, keyLength)) {
      return ABSENT;
    }
    long reference = segment.get(WORD, slot + Format.REFERENCE);
    valueLength = SlabLayout.number(reference) - keyLength;
    return SlabLayout.offset(reference);
  }

  private boolean holds(long entry, byte[] key, int at, int keyLength) {
    if (keyLength == Long.BYTES) {
      return segment.get(WORD, entry) == Words.getLong(key, at);
    }
    int i = 0;
    for (; i + Long.BYTES <= keyLength; i += Long.BYTES) {
      if (segment.get(WORD, entry + i) != Words.getLong(key, at + i)) {
        return false;
      }
    }
    for (; i < keyLength; i++) {
      if (segment.get(JAVA_BYTE, entry + i) != key[at + i]) {
        return false;
      }
    }
    return true;
  }

  /** Returns the length of the value that {@link #find} has just found. */
  public int valueLength() {
    return format.inline() ? format.slotBytes() - format.keyBytes() : valueLength;
  }

  /** Returns an array that starts with the value that {@link #find} has just found. */
  public byte[] read(long value) {
    int length = valueLength();
    byte[] bytes = probe.entryBuffer(length);
    if (length == Long.BYTES) {
      Words.setLong(bytes, 0, segment.get(WORD, value));
    } else {
      MemorySegment.copy(segment, JAVA_BYTE, value, bytes, 0, length);
    }
    return bytes;
  }

  /** Adds to a value that is a {@code long}. */
  public void add(long value, long delta) {
    segment.set(WORD, value, segment.get(WORD, value) + delta);
  }

  /** Stores an entry, given what {@link #find} has just returned for its key. */
  public void put(long value, long hash, byte[] entry, int at, int keyLength, int length) {
    if (value != ABSENT && length - keyLength == valueLength()) {
      write(entry, at + keyLength, value, length - keyLength);
    } else if (!format.inline() || !append(hash, entry, at)) {
      table.updates().put(probe, hash, entry, at, keyLength, length, When.ALWAYS);
    }
  }

  private boolean append(long hash, byte[] entry, int at) {
    long tags = segment.get(WORD, lastBucket + TAGS);
    int index = BucketLayout.count(tags);
    if (index == SLOTS) {
      return false;
    }
    write(entry, at, lastBucket + format.slot(index), format.slotBytes());
    segment.set(WORD, lastBucket + TAGS, BucketLayout.withTag(tags, index, BucketLayout.tag(hash)));
    inserts++;
    return true;
  }

  private void write(byte[] source, int at, long offset, int length) {
    if (length == Long.BYTES) {
      segment.set(WORD, offset, Words.getLong(source, at));
    } else if (length == 2 * Long.BYTES) {
      segment.set(WORD, offset, Words.getLong(source, at));
      segment.set(WORD, offset + Long.BYTES, Words.getLong(source, at + Long.BYTES));
    } else {
      MemorySegment.copy(source, at, segment, JAVA_BYTE, offset, length);
    }
  }

  /** Removes a key. */
  public void remove(long hash, byte[] key, int at, int keyLength) {
    table.updates().remove(probe, hash, key, at, keyLength, When.ALWAYS);
  }

  /** Adds the keys that were inserted so far to the table's size. */
  public void publishSize() {
    if (inserts != 0) {
      table.updates().count(inserts);
      inserts = 0;
    }
  }

  /** Visits the references of a table whose entries are out of line. */
  void forEachReference(LongConsumer action) {
    for (long branch = 0; branch < 1L << shard.level(); branch++) {
      for (long index = 0; index < shard.branchBuckets(); index++) {
        long bucket = Addresses.offset(shard.bucket(branch, index));
        for (; bucket != 0; bucket = BucketLayout.next(segment.get(WORD, bucket + CONTROL))) {
          for (int i = BucketLayout.count(segment.get(WORD, bucket + TAGS)) - 1; i >= 0; i--) {
            action.accept(segment.get(WORD, bucket + format.slot(i) + Format.REFERENCE));
          }
        }
      }
    }
  }
}
