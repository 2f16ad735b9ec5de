package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.CONTROL;
import static io.bcl4j.containers.table.BucketLayout.SLOTS;
import static io.bcl4j.containers.table.BucketLayout.TAGS;
import static io.bcl4j.containers.table.Segments.PLAIN;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.bcl4j.containers.support.SlabLayout;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.util.LongSummaryStatistics;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/**
 * This rank's shard, for a phase in which one thread has it to itself: plain loads and stores, and
 * no locks. It never stores to a control word, as those belong to the backend's atomics. The rare
 * changes that need one, such as a longer chain, go through {@link Updates}.
 */
final class OwnShard {
  /** What {@link #find} returns for a key that has no value. */
  static final long ABSENT = -1;

  private final Table table;
  private final Format format;
  private final Shard shard;
  private final MemorySegment segment;
  private final Probe probe = Probe.detached();

  /** After a miss: the last bucket of the key's chain. */
  private long lastBucket;

  private int valueLength;
  private long inserts;

  /** Starts a phase. All operations on the table are complete, on all ranks. */
  OwnShard(Table table) {
    this.table = table;
    this.format = table.format;
    this.shard = table.own;
    this.segment = table.ownSegment;
    shard.refresh();
  }

  /** Brings what {@link #find} will read for some hashes into the cache. */
  void prefetch(long[] hashes, int count) {
    shard.homes(hashes, count, probe.homes);
    probe.touched = shard.prefetch(segment, probe.homes, count);
  }

  /** Returns where a key's value is, or {@link #ABSENT}. */
  long find(long hash, byte[] key, int at, int keyLength) {
    int tag = BucketLayout.tag(hash);
    long bucket = ContainerMemory.offsetOf(shard.home(hash, shard.level()));
    do {
      for (long m = BucketLayout.matches(segment.get(PLAIN, bucket + TAGS), tag);
          m != 0;
          m &= m - 1) {
        long slot = bucket + format.slot(BucketLayout.slot(m));
        long entry = format.inline() ? slot : outOfLineEntry(slot, hash, keyLength);
        if (entry != ABSENT && holds(entry, key, at, keyLength)) {
          return entry + keyLength;
        }
      }
      lastBucket = bucket;
      bucket = BucketLayout.next(segment.get(PLAIN, bucket + CONTROL));
    } while (bucket != 0);
    return ABSENT;
  }

  private long outOfLineEntry(long slot, long hash, int keyLength) {
    if (segment.get(PLAIN, slot + Format.FINGERPRINT) != Format.fingerprint(hash, keyLength)) {
      return ABSENT;
    }
    long reference = segment.get(PLAIN, slot + Format.REFERENCE);
    valueLength = SlabLayout.length(reference) - keyLength;
    return SlabLayout.offset(reference);
  }

  private boolean holds(long entry, byte[] key, int at, int keyLength) {
    if (keyLength == Long.BYTES) {
      return segment.get(PLAIN, entry) == LittleEndian.getLong(key, at);
    }
    int i = 0;
    for (; i + Long.BYTES <= keyLength; i += Long.BYTES) {
      if (segment.get(PLAIN, entry + i) != LittleEndian.getLong(key, at + i)) {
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
  int valueLength() {
    return format.inline() ? format.slotBytes() - format.keyBytes() : valueLength;
  }

  /** Returns an array that starts with the value that {@link #find} has just found. */
  byte[] read(long value) {
    int length = valueLength();
    byte[] bytes = probe.entryBuffer(length);
    if (length == Long.BYTES) {
      LittleEndian.setLong(bytes, 0, segment.get(PLAIN, value));
    } else {
      MemorySegment.copy(segment, JAVA_BYTE, value, bytes, 0, length);
    }
    return bytes;
  }

  /** Adds to a value that is a {@code long}. */
  void add(long value, long delta) {
    segment.set(PLAIN, value, segment.get(PLAIN, value) + delta);
  }

  /** Stores an entry, given what {@link #find} has just returned for its key. */
  void put(long value, long hash, byte[] entry, int at, int keyLength, int length) {
    if (value != ABSENT && length - keyLength == valueLength()) {
      write(entry, at + keyLength, value, length - keyLength);
    } else if (!format.inline() || !append(hash, entry, at)) {
      table.updates().put(probe, hash, entry, at, keyLength, length, WriteCondition.ALWAYS);
    }
  }

  private boolean append(long hash, byte[] entry, int at) {
    long old = segment.get(PLAIN, lastBucket + TAGS);
    int index = BucketLayout.count(old);
    if (index == SLOTS) {
      return false;
    }
    write(entry, at, lastBucket + format.slot(index), format.slotBytes());
    segment.set(PLAIN, lastBucket + TAGS, BucketLayout.withTag(old, index, BucketLayout.tag(hash)));
    inserts++;
    return true;
  }

  private void write(byte[] source, int at, long offset, int length) {
    if (length == Long.BYTES) {
      segment.set(PLAIN, offset, LittleEndian.getLong(source, at));
    } else if (length == 2 * Long.BYTES) {
      segment.set(PLAIN, offset, LittleEndian.getLong(source, at));
      segment.set(PLAIN, offset + Long.BYTES, LittleEndian.getLong(source, at + Long.BYTES));
    } else {
      MemorySegment.copy(source, at, segment, JAVA_BYTE, offset, length);
    }
  }

  /** Removes a key. */
  void remove(long hash, byte[] key, int at, int keyLength) {
    table.updates().remove(probe, hash, key, at, keyLength, WriteCondition.ALWAYS);
  }

  /** Notes keys that were added to this shard in another way, for {@link #publishSize}. */
  void inserted(int keys) {
    inserts += keys;
  }

  /** Adds the keys that were inserted so far to the table's size. */
  void publishSize() {
    if (inserts != 0) {
      table.updates().count(inserts);
      inserts = 0;
    }
  }

  /** Visits the references of a table whose entries are out of line. */
  void forEachReference(LongConsumer action) {
    forEachBucket(
        (bucket, entries, _) -> {
          for (int i = 0; i < entries; i++) {
            action.accept(segment.get(PLAIN, bucket + format.slot(i) + Format.REFERENCE));
          }
        });
  }

  /** Returns how many buckets a lookup reads, over all entries. */
  LongSummaryStatistics bucketsRead() {
    LongSummaryStatistics reads = new LongSummaryStatistics();
    forEachBucket(
        (_, entries, depth) -> IntStream.range(0, entries).forEach(_ -> reads.accept(depth)));
    return reads;
  }

  private interface BucketVisitor {
    /** A home bucket has depth 1. */
    void visit(long bucket, int entries, int depth);
  }

  private void forEachBucket(BucketVisitor visitor) {
    for (long branch = 0; branch < 1L << shard.level(); branch++) {
      for (long index = 0; index < shard.branchBuckets(); index++) {
        long bucket = ContainerMemory.offsetOf(shard.bucket(branch, index));
        for (int depth = 1; bucket != 0; depth++) {
          visitor.visit(bucket, BucketLayout.count(segment.get(PLAIN, bucket + TAGS)), depth);
          bucket = BucketLayout.next(segment.get(PLAIN, bucket + CONTROL));
        }
      }
    }
  }
}
