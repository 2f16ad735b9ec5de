package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.CONTROL;
import static io.bcl4j.containers.table.BucketLayout.SLOTS;
import static io.bcl4j.containers.table.BucketLayout.TAGS;
import static io.bcl4j.containers.table.BufferLayout.LONG_ITEM;
import static io.bcl4j.containers.table.BufferLayout.LONG_KEY;
import static io.bcl4j.containers.table.BufferLayout.LONG_VALUE;
import static io.bcl4j.containers.table.LongOps.KEY_BYTES;
import static io.bcl4j.containers.table.Segments.PLAIN;

import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;

/**
 * The usual case of {@link BatchApplier} in a table of {@code long}s: a put or an addition whose
 * key is the first with its tag in its home bucket, or belongs there.
 *
 * <p>Its loops call nothing, so the JIT checks the segment once for a whole group. The other writes
 * are left over for the end of the group. That keeps each key's order: buckets only fill up
 * meanwhile, so once a write is left over, so are all later ones for its key.
 */
final class LongApplier {
  static final int GROUP = 256;

  private final Shard shard;
  private final MemorySegment segment;
  private final long[] hashes = new long[GROUP];
  private final long[] homes = new long[GROUP];
  private final int[] leftOver = new int[GROUP];
  private int inserts;

  @SuppressWarnings("UnusedVariable") // Keeps the JIT from dropping the loads of a prefetch.
  private long touched;

  LongApplier(Table table) {
    this.shard = table.own;
    this.segment = table.ownSegment;
  }

  /** Applies {@code count} writes from {@code first} on, and returns how many are left over. */
  int apply(byte[] batch, int first, int count) {
    locate(batch, first, count);
    touched = shard.prefetch(segment, homes, count);
    return applyAtHome(batch, first, count);
  }

  /** Returns the number in its group of a write that is left over. */
  int leftOver(int index) {
    return leftOver[index];
  }

  long hash(int number) {
    return hashes[number];
  }

  /** Returns how many keys the last group has added. */
  int inserts() {
    return inserts;
  }

  private void locate(byte[] batch, int first, int count) {
    for (int i = 0; i < count; i++) {
      hashes[i] = Hashes.hash(LittleEndian.getLong(batch, first + i * LONG_ITEM + LONG_KEY));
    }
    shard.homes(hashes, count, homes);
  }

  private int applyAtHome(byte[] batch, int first, int count) {
    MemorySegment own = segment;
    int left = 0;
    int added = 0;
    long sum = 0;
    for (int i = 0; i < count; i++) {
      int item = first + i * LONG_ITEM;
      long key = LittleEndian.getLong(batch, item + LONG_KEY);
      long operand = LittleEndian.getLong(batch, item + LONG_VALUE);
      long home = homes[i];
      long tags = own.get(PLAIN, home + TAGS);
      int tag = BucketLayout.tag(hashes[i]);
      long matches = BucketLayout.matches(tags, tag);
      if (matches != 0) {
        long slot = LongOps.slot(home, BucketLayout.slot(matches));
        if (own.get(PLAIN, slot) == key) {
          long keep = BufferLayout.keep(batch[item + BufferLayout.OPERATION]);
          own.set(PLAIN, slot + KEY_BYTES, (own.get(PLAIN, slot + KEY_BYTES) & keep) + operand);
          continue;
        }
      } else if (BucketLayout.count(tags) < SLOTS) {
        int index = BucketLayout.count(tags);
        own.set(PLAIN, LongOps.slot(home, index), key);
        own.set(PLAIN, LongOps.slot(home, index) + KEY_BYTES, operand);
        own.set(PLAIN, home + TAGS, BucketLayout.withTag(tags, index, tag));
        added++;
        continue;
      }
      leftOver[left++] = i;
      sum += own.get(PLAIN, BucketLayout.next(own.get(PLAIN, home + CONTROL)) + TAGS);
    }
    touched = sum;
    inserts = added;
    return left;
  }
}
