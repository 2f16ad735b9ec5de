package io.bcl4j.containers.table;

import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;

/**
 * Stores many entries together: one trip tries all their locks, and one writes and releases them.
 * That settles the entries whose home bucket was free and is all that needs changing. The rest are
 * put singly afterwards, in order, so a later entry for a key wins over an earlier one.
 */
public final class BatchedPuts {
  /** The most entries in one call. */
  public static final int CAPACITY = BucketBatch.CAPACITY;

  private static final int SEEN_BITS = 14;

  private final Entries entries = new Entries();
  private final BucketBatch homes = new BucketBatch();
  private final long[] hashes = new long[CAPACITY];
  private final int[] levels = new int[CAPACITY];
  private final int[] entryOfHome = new int[CAPACITY];
  private final boolean[] stored = new boolean[CAPACITY];
  private final byte[] outOfLine = new byte[CAPACITY * Format.OUT_OF_LINE_BYTES];

  /** A filter of the hashes in this batch: two tries of one lock could win in either order. */
  private final long[] seen = new long[(1 << SEEN_BITS) / Long.SIZE];

  BatchedPuts() {}

  /** Returns the empty list of the entries to store. */
  public Entries start() {
    entries.truncate(0);
    return entries;
  }

  /** Stores the entries that were listed. If there is no room, some may have been stored. */
  public void run(Table table, Probe probe) {
    Arrays.fill(stored, false);
    Arrays.fill(outOfLine, (byte) 0);
    try {
      prepare(table);
      homes.tryLock(table.memory);
      int inserts = 0;
      for (int home = 0; home < homes.size(); home++) {
        inserts += post(table, home) ? 1 : 0;
      }
      table.updates().count(inserts);
      homes.unlock(table.memory);
      for (int i = 0; i < entries.size(); i++) {
        if (!stored[i]) {
          putSingly(table, probe, i);
        }
      }
    } finally {
      freeUnused(table);
    }
  }

  private void prepare(Table table) {
    Format format = table.format;
    homes.clear();
    Arrays.fill(seen, 0);
    for (int i = 0; i < entries.size(); i++) {
      int keyLength = entries.keyLength(i);
      long hash = Hashes.hash(entries.array(), entries.start(i), keyLength);
      hashes[i] = hash;
      Shard shard = table.chains().shard(hash);
      if (!format.inline()) {
        table
            .updates()
            .storeOutOfLine(
                shard,
                hash,
                entries.array(),
                entries.start(i),
                keyLength,
                entries.length(i),
                outOfLine,
                slot(i));
      }
      int bit = (int) hash & ((1 << SEEN_BITS) - 1);
      if ((seen[bit / Long.SIZE] & 1L << bit) == 0) {
        seen[bit / Long.SIZE] |= 1L << bit;
        levels[i] = shard.level();
        long home = shard.home(hash, levels[i]);
        entryOfHome[homes.add(home, home, format.bucketBytes())] = i;
      }
    }
  }

  /** Posts an entry's write if it is simple, and returns whether that adds a key. */
  private boolean post(Table table, int home) {
    Format format = table.format;
    int i = entryOfHome[home];
    if (!homes.isGood(home) || BucketLayout.level(homes.tags(home)) != levels[i]) {
      return false;
    }
    int bucket = homes.start(home);
    byte[] source = format.inline() ? entries.array() : outOfLine;
    int at = format.inline() ? entries.start(i) : slot(i);
    int slot =
        format.search(
            homes.bytes(),
            bucket,
            hashes[i],
            entries.array(),
            entries.start(i),
            entries.keyLength(i));
    if (slot >= 0 && format.inline()) {
      table.memory.rputAsync(homes.address(home) + slot - bucket, source, at, format.slotBytes());
      stored[i] = true;
    } else if (slot < 0) { // A bucket with room is the last of its chain.
      stored[i] =
          table
              .updates()
              .postAppend(homes.bytes(), bucket, homes.address(home), hashes[i], source, at);
    }
    if (stored[i]) {
      homes.set(home, BucketLayout.nextVersion(homes.control(home)));
    }
    return stored[i] && slot < 0;
  }

  private void putSingly(Table table, Probe probe, int i) {
    Format format = table.format;
    Updates updates = table.updates();
    byte[] bytes = entries.array();
    int keyLength = entries.keyLength(i);
    if (format.inline()) {
      updates.put(
          probe,
          hashes[i],
          bytes,
          entries.start(i),
          keyLength,
          entries.length(i),
          WriteCondition.ALWAYS);
    } else {
      stored[i] = true; // From here on, its block is the other method's to keep or free.
      updates.putStored(
          probe,
          hashes[i],
          bytes,
          entries.start(i),
          keyLength,
          outOfLine,
          slot(i),
          WriteCondition.ALWAYS);
    }
  }

  private void freeUnused(Table table) {
    Format format = table.format;
    for (int i = 0; i < entries.size() && !format.inline(); i++) {
      long reference = LittleEndian.getLong(outOfLine, slot(i) + Format.REFERENCE);
      if (!stored[i] && reference != 0) {
        Shard shard = table.chains().shard(hashes[i]);
        table.memory.fence(shard.rank);
        shard.slabs.free(reference);
      }
    }
  }

  private static int slot(int entry) {
    return entry * Format.OUT_OF_LINE_BYTES;
  }
}
