package io.bcl4j.containers.array;

import io.bcl4j.containers.support.RankSet;
import java.lang.foreign.MemorySegment;

/**
 * Moves a range of elements of fixed size as plain memory. Long runs go straight to and from the
 * caller's segment. Short ones, as in a cyclic array, are sorted by member on the way: whatever the
 * distribution, a member's part of a range lies side by side in its share.
 */
public final class Ranges {
  private static final int LONG_RUN_BYTES = 4096;

  private Ranges() {}

  /** Reads or writes the {@code count} elements from an index on, and waits until it is done. */
  public static void move(Shares shares, boolean write, long from, long count, MemorySegment data) {
    Layout layout = shares.layout();
    int size = shares.slotBytes;
    RankSet ranks = new RankSet();
    if (!(layout instanceof BlockCyclic cyclic)
        || cyclic.holders() == 1
        || cyclic.block() >= LONG_RUN_BYTES / Math.max(size, 1)) {
      for (long done = 0, run; done < count; done += run) {
        run = layout.run(from + done, count - done);
        post(shares, write, shares.slot(from + done), data.asSlice(done * size, run * size), ranks);
      }
    } else {
      for (long done = 0, part; done < count; done += part) {
        part = Math.min(shares.elements.batchSlots(), count - done);
        moveSorted(shares, write, from + done, part, data.asSlice(done * size, part * size), ranks);
      }
    }
    ranks.flush(shares.memory);
  }

  private static void moveSorted(
      Shares shares, boolean write, long from, long count, MemorySegment data, RankSet ranks) {
    BlockCyclic layout = (BlockCyclic) shares.layout();
    int size = shares.slotBytes;
    MemorySegment sorted = MemorySegment.ofArray(new byte[(int) data.byteSize()]);
    long[] starts = new long[layout.holders() + 1];
    for (int member = 0; member < layout.holders(); member++) {
      long held = layout.heldBelow(member, from + count) - layout.heldBelow(member, from);
      starts[member + 1] = starts[member] + held * size;
    }
    if (write) {
      shuffle(shares, true, from, count, data, sorted, starts.clone());
    }
    for (int member = 0; member < layout.holders(); member++) {
      MemorySegment part = sorted.asSlice(starts[member], starts[member + 1] - starts[member]);
      post(shares, write, shares.slot(member, layout.heldBelow(member, from)), part, ranks);
    }
    ranks.flush(shares.memory);
    if (!write) {
      shuffle(shares, false, from, count, data, sorted, starts);
    }
  }

  private static void shuffle(
      Shares shares,
      boolean toSorted,
      long from,
      long count,
      MemorySegment data,
      MemorySegment sorted,
      long[] next) {
    Layout layout = shares.layout();
    int size = shares.slotBytes;
    for (long done = 0, run; done < count; done += run) {
      run = layout.run(from + done, count - done);
      int member = layout.member(from + done);
      if (toSorted) {
        MemorySegment.copy(data, done * size, sorted, next[member], run * size);
      } else {
        MemorySegment.copy(sorted, next[member], data, done * size, run * size);
      }
      next[member] += run * size;
    }
  }

  private static void post(
      Shares shares, boolean write, long address, MemorySegment data, RankSet ranks) {
    if (data.byteSize() == 0) {
      return;
    }
    ranks.add(address);
    if (write) {
      shares.memory.rputAsync(address, data);
    } else {
      shares.memory.rgetAsync(address, data);
    }
  }
}
