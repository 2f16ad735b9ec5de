package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.Segments.PLAIN;

import io.bcl4j.containers.support.GuardedBatch;
import io.bcl4j.containers.support.SlabLayout;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;

/**
 * Looks many keys up together: one trip for all their home buckets, and one for all the overflow
 * buckets and out-of-line entries that those point to. The few keys that this does not settle are
 * looked up singly.
 */
public final class BatchedGets {
  /** The most keys in one call. */
  public static final int CAPACITY = 1024;

  private static final int LARGEST_BATCHED_ENTRY = 16 << 10;

  /** The second trip sets out early with this much, which bounds the memory that it takes. */
  private static final int ENOUGH_BYTES = 2 << 20;

  /** Takes the values that were found, in no particular order. */
  @FunctionalInterface
  public interface Sink {
    /** Takes the value of the key with that number. The array is valid during the call. */
    void found(int key, byte[] bytes, int at, int length);
  }

  private final Entries keys = new Entries();
  private final BucketBatch homes = new BucketBatch(CAPACITY);
  private final GuardedBatch pieces = new GuardedBatch(CAPACITY);
  private final long[] hashes = new long[CAPACITY];
  private final int[] levels = new int[CAPACITY];
  private final int[] keyOfPiece = new int[CAPACITY];

  BatchedGets() {}

  /** Returns the empty list of the keys to look up. */
  public Entries start() {
    keys.truncate(0);
    return keys;
  }

  /** Looks up the keys that were listed. */
  public void run(Table table, Probe probe, Sink sink) {
    Format format = table.format;
    homes.clear();
    pieces.clear();
    for (int i = 0; i < keys.size(); i++) {
      hashes[i] = Hashes.hash(keys.array(), keys.start(i), keys.keyLength(i));
      Shard shard = table.chains().shard(hashes[i]);
      levels[i] = shard.level();
      long home = shard.home(hashes[i], levels[i]);
      homes.add(home, home, format.bucketBytes());
    }
    prefetch(table, probe);
    homes.read(table);
    for (int i = 0; i < keys.size(); i++) {
      if (!searchHome(table, i, sink)) {
        findSingly(table, probe, i, sink);
      } else if (pieces.start(pieces.size()) > ENOUGH_BYTES) {
        searchPieces(table, probe, sink);
      }
    }
    searchPieces(table, probe, sink);
  }

  private void searchPieces(Table table, Probe probe, Sink sink) {
    if (table.guarded) {
      pieces.read(table.memory);
    } else {
      pieces.readUnguarded(table.memory);
    }
    for (int piece = 0; piece < pieces.size(); piece++) {
      int key = keyOfPiece[piece];
      boolean changed = table.guarded && pieces.control(piece) != homes.control(key);
      if (changed || !searchPiece(table.format, piece, sink)) {
        findSingly(table, probe, key, sink);
      }
    }
    pieces.clear();
  }

  /** Copying buckets one after the other would take their cache misses one after the other. */
  private void prefetch(Table table, Probe probe) {
    int last = table.format.bucketBytes() - Long.BYTES;
    int middle = Math.min(last, BucketLayout.ALIGNMENT);
    long sum = 0;
    for (int i = 0; i < homes.size(); i++) {
      MemorySegment segment = table.chains().shard(hashes[i]).mapped;
      if (segment != null) {
        long home = ContainerMemory.offsetOf(homes.address(i));
        sum +=
            segment.get(PLAIN, home)
                + segment.get(PLAIN, home + middle)
                + segment.get(PLAIN, home + last);
      }
    }
    probe.touched = sum;
  }

  /** Returns whether the key is settled, or waits for the second trip. */
  private boolean searchHome(Table table, int key, Sink sink) {
    Format format = table.format;
    if (!homes.isGood(key) || BucketLayout.level(homes.tags(key)) != levels[key]) {
      return false;
    }
    int slot = search(format, homes, key, key, sink);
    if (slot >= 0 ? format.inline() : BucketLayout.next(homes.control(key)) == 0) {
      return true;
    }
    Shard shard = table.chains().shard(hashes[key]);
    if (format.inline()) {
      long next = shard.next(homes.control(key));
      keyOfPiece[pieces.add(homes.address(key), next, format.bucketBytes())] = key;
      return true;
    }
    long reference = slot < 0 ? 0 : LittleEndian.getLong(homes.bytes(), slot + Format.REFERENCE);
    int length = SlabLayout.length(reference);
    if (slot < 0 || length > LARGEST_BATCHED_ENTRY) {
      return false;
    }
    keyOfPiece[pieces.add(homes.address(key), shard.slabs.address(reference), length)] = key;
    return true;
  }

  private boolean searchPiece(Format format, int piece, Sink sink) {
    int key = keyOfPiece[piece];
    int start = pieces.start(piece);
    if (format.inline()) {
      return search(format, pieces, piece, key, sink) >= 0
          || BucketLayout.next(LittleEndian.getLong(pieces.bytes(), start + BucketLayout.CONTROL))
              == 0;
    }
    int keyLength = keys.keyLength(key);
    if (!Format.sameBytes(pieces.bytes(), start, keys.array(), keys.start(key), keyLength)) {
      return false;
    }
    sink.found(key, pieces.bytes(), start + keyLength, pieces.start(piece + 1) - start - keyLength);
    return true;
  }

  /** Returns the key's slot in a bucket or -1, and delivers its value if that is inline. */
  private int search(Format format, GuardedBatch batch, int piece, int key, Sink sink) {
    int keyLength = keys.keyLength(key);
    int slot =
        format.search(
            batch.bytes(),
            batch.start(piece),
            hashes[key],
            keys.array(),
            keys.start(key),
            keyLength);
    if (slot >= 0 && format.inline()) {
      sink.found(key, batch.bytes(), slot + keyLength, format.slotBytes() - keyLength);
    }
    return slot;
  }

  private void findSingly(Table table, Probe probe, int key, Sink sink) {
    if (table
        .chains()
        .find(probe, hashes[key], keys.array(), keys.start(key), keys.keyLength(key))) {
      sink.found(key, table.values(probe), probe.valueAt, probe.valueLength);
    }
  }
}
