package io.bcl4j.containers.queue;

import io.bcl4j.containers.support.Slabs;
import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.internal.RankMemory;

/** A queue's memory, and the steps that its protocols share. */
final class Ring {
  final RankMemory memory;
  final long base;
  final int rank;
  final long capacity;
  final int slotBytes;
  final boolean marked;
  final long tail;
  final long head;
  final Slabs slabs;

  private final long slots;

  /** The lap of a recent ticket, which spares most operations a division. It is only a guess. */
  private long recentLap;

  Ring(RankMemory memory, long base, long capacity, int slotBytes, boolean marked, String purpose) {
    this.memory = memory;
    this.base = base;
    this.rank = GlobalMemory.rankOf(base);
    this.capacity = capacity;
    this.slotBytes = slotBytes;
    this.marked = marked;
    this.tail = base + RingLayout.TAIL;
    this.head = base + RingLayout.HEAD;
    this.slabs = new Slabs(memory, base + RingLayout.SLABS, purpose);
    this.slots = base + RingLayout.slots(marked ? capacity : 0);
  }

  static long bytes(long capacity, int slotBytes, boolean marked) {
    long counted = Math.min(capacity, Long.MAX_VALUE / 4 / (slotBytes + (long) Long.BYTES));
    return RingLayout.slots(marked ? counted : 0) + counted * slotBytes;
  }

  long slot(long ticket) {
    return slots + ticket % capacity * slotBytes;
  }

  private long lap(long ticket) {
    long lap = recentLap;
    long index = ticket - lap * capacity;
    if (index < 0 || index >= capacity) {
      lap = ticket / capacity;
      recentLap = lap;
    }
    return lap;
  }

  /** Posts the transfer of a run of slots: in two parts if it wraps around. */
  void post(Cargo cargo, boolean write, long ticket, long count) {
    long index = ticket - lap(ticket) * capacity;
    long first = Math.min(count, capacity - index);
    cargo.post(memory, write, slots + index * slotBytes, 0, first * slotBytes);
    if (first < count) {
      cargo.post(memory, write, slots, first * slotBytes, (count - first) * slotBytes);
    }
  }

  /** Posts loads of a run's marks into the cargo. */
  void postMarkLoads(Cargo cargo, long ticket, int count) {
    long[] marks = cargo.marks(count);
    long index = ticket - lap(ticket) * capacity;
    for (int i = 0; i < count; i++) {
      memory.atomicAsync(mark(index), AtomicOp.LOAD, 0, 0, marks, i);
      index = index + 1 == capacity ? 0 : index + 1;
    }
  }

  /** Returns whether the marks that were loaded say that all slots of the run are full, or free. */
  boolean marksAre(Cargo cargo, boolean full, long ticket, int count) {
    long lap = lap(ticket);
    long untilWrap = (lap + 1) * capacity - ticket;
    for (int i = 0; i < count; i++) {
      long slotLap = i < untilWrap ? lap : lap + 1;
      if (cargo.marks[i] != (full ? RingLayout.full(slotLap) : RingLayout.free(slotLap))) {
        return false;
      }
    }
    return true;
  }

  /** Waits until the holders of earlier tickets have filled, or emptied, the slots of a run. */
  void awaitMarks(Cargo cargo, boolean full, long ticket, int count) {
    for (long attempt = 0; ; attempt++) {
      postMarkLoads(cargo, ticket, count);
      memory.await(rank);
      if (marksAre(cargo, full, ticket, count)) {
        return;
      }
      memory.pause(attempt);
    }
  }

  /** Marks a run as full, or as free for its next lap, after all that was posted, and waits. */
  void publishMarks(Cargo cargo, boolean full, long ticket, int count) {
    long lap = lap(ticket);
    long index = ticket - lap * capacity;
    if (count == 1) {
      memory.publish(mark(index), full ? RingLayout.full(lap) : RingLayout.free(lap + 1));
      return;
    }
    memory.fence(rank);
    long[] ignored = cargo.marks(count);
    for (int i = 0; i < count; i++) {
      long value = full ? RingLayout.full(lap) : RingLayout.free(lap + 1);
      memory.atomicAsync(mark(index), AtomicOp.SWAP, value, 0, ignored, i);
      if (++index == capacity) {
        index = 0;
        lap++;
      }
    }
    memory.await(rank);
  }

  /** Loads one counter and then the other, in one trip, into {@link Cargo#counters}. */
  void loadInOrder(Cargo cargo, long first, long second) {
    memory.atomicAsync(first, AtomicOp.LOAD, 0, 0, cargo.counters, 0);
    memory.fence(rank);
    memory.atomicAsync(second, AtomicOp.LOAD, 0, 0, cargo.counters, 1);
    memory.await(rank);
  }

  /** Makes a new ring start at a ticket other than 0, as if that many elements had passed. */
  void startAt(long ticket) {
    memory.store(head, ticket);
    memory.store(tail, ticket);
    for (long t = ticket; marked && t < ticket + capacity; t++) {
      memory.store(mark(t % capacity), RingLayout.free(t / capacity));
    }
  }

  private long mark(long index) {
    return base + RingLayout.MARKS + index * Long.BYTES;
  }
}
