package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.SLOTS;
import static io.bcl4j.containers.table.BucketLayout.TAGS;
import static io.bcl4j.containers.table.Segments.PLAIN;

import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.util.function.Consumer;

/** Applies the puts and additions of a {@code LongMapBuffer}, with {@link Probe#findLong}. */
final class LongMapApplier extends MapApplier {
  private static final int KEY = 1;
  private static final int VALUE = KEY + Long.BYTES;

  LongMapApplier(Table shared, Consumer<Throwable> problems) {
    super(shared, Merger.addition(), problems);
  }

  @Override
  void applyInPlace(KeyGroup located, int count) {
    next = applyAtHome(located, next, count);
    while (next < count && tryInPlace(next, located.hash(next), located.home(next))) {
      next = applyAtHome(located, next + 1, count);
    }
  }

  /**
   * Applies writes up to the first that its home bucket does not settle, and returns that one's
   * number. The loop calls nothing, so the JIT checks the segment once for all.
   */
  private int applyAtHome(KeyGroup located, int from, int count) {
    MemorySegment own = segment;
    byte[] bytes = batch;
    int write = from;
    for (; write < count; write++) {
      long key = LittleEndian.getLong(bytes, starts[write] + KEY);
      long operand = LittleEndian.getLong(bytes, starts[write] + VALUE);
      long home = located.home(write);
      long tags = own.get(PLAIN, home + TAGS);
      long slot = Probe.findLong(own, home, tags, located.hash(write), key);
      if (slot > 0) {
        boolean adds = bytes[starts[write] + RequestLayout.KIND] == Request.ADD;
        own.set(PLAIN, slot + Long.BYTES, (adds ? own.get(PLAIN, slot + Long.BYTES) : 0) + operand);
      } else if (slot == Probe.ABSENT && BucketLayout.count(tags) < SLOTS) {
        LongOps.insert(own, home, tags, located.hash(write), key, operand);
        inserts++;
      } else {
        break;
      }
    }
    return write;
  }
}
