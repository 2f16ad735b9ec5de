package io.bcl4j.containers.queue;

import static io.bcl4j.containers.queue.RingLayout.FROZEN;

import io.bcl4j.containers.support.Elements;
import io.bcl4j.core.internal.RankMemory;
import io.bcl4j.core.internal.Words;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * What is done to a queue besides pushing and popping. All elements are encoded here.
 *
 * <p>An element stays in its slot until the head moves. So a reader that finds the head unchanged
 * afterwards has read what was there, and one that sets {@link RingLayout#FROZEN} can take its
 * time: no popper's CAS wins meanwhile, while pushers go on.
 */
final class Contents {
  private final Ring ring;
  private final RankMemory memory;
  private final Elements<?> elements;

  Contents(Ring ring, Elements<?> elements) {
    this.ring = ring;
    this.memory = ring.memory;
    this.elements = elements;
  }

  /** Counters may stand beyond their limits for a moment; see {@link Phased}. */
  long size(Cargo cargo) {
    while (true) {
      long before = memory.load(ring.head) & ~FROZEN;
      ring.loadInOrder(cargo, ring.tail, ring.head);
      if ((cargo.counters[1] & ~FROZEN) == before) {
        return Math.clamp(cargo.counters[0] - before, 0, ring.capacity);
      }
    }
  }

  /** Returns up to {@code most} elements from the head on, as they were at one instant. */
  List<byte[]> look(Cargo cargo, long most) {
    for (long attempt = 0; ; attempt++) {
      ring.loadInOrder(cargo, ring.head, ring.tail);
      long head = cargo.counters[0];
      long end = head + Math.min(most, cargo.counters[1] - head);
      List<byte[]> found = new ArrayList<>();
      if (head >= 0 && walk(cargo, head, end, head, element -> !found.add(element)) >= end) {
        return found;
      }
      memory.pause(attempt);
    }
  }

  /** Lists all elements, with poppers kept out, and returns the first one's ticket. */
  long snapshot(Cargo cargo, List<byte[]> found) {
    long head = freeze();
    try {
      walk(cargo, head, memory.load(ring.tail), head | FROZEN, element -> !found.add(element));
      return head;
    } finally {
      memory.publish(ring.head, head);
    }
  }

  /**
   * Removes the first equal element from a ticket (or -1 for the head) up to another, by moving
   * those before it up and dropping the head slot.
   */
  boolean remove(Cargo cargo, byte[] wanted, long from, long to) {
    long head = freeze();
    long reference = 0;
    long newHead = head;
    try {
      long tail = from >= 0 && from < head ? 0 : Math.min(to, memory.load(ring.tail));
      long ticket =
          walk(
              cargo,
              Math.max(from, head),
              tail,
              head | FROZEN,
              element -> Arrays.equals(element, wanted));
      if (ticket >= tail) {
        return false;
      }
      reference = elements.inline() ? 0 : memory.rgetLong(ring.slot(ticket));
      for (long end = ticket; end > head; ) {
        int count = (int) Math.min(end - head, elements.batchSlots());
        end -= count;
        read(cargo, end, count);
        ring.post(cargo, true, end + 1, count);
        memory.await(ring.rank);
      }
      ring.publishMarks(cargo, false, head, 1);
      newHead = head + 1;
    } finally {
      memory.publish(ring.head, newHead);
    }
    if (reference != 0) {
      ring.slabs.free(reference);
    }
    return true;
  }

  /** Visits all elements of a queue that nobody is using, oldest first. */
  void forEach(Cargo cargo, Consumer<byte[]> action) {
    long head = memory.load(ring.head);
    walk(
        cargo,
        head,
        memory.load(ring.tail),
        head,
        element -> {
          action.accept(element);
          return false;
        });
  }

  /** Frees what the ring's own allocation does not hold. Nobody uses the queue any more. */
  void releaseElements() {
    long tail = elements.inline() ? 0 : memory.load(ring.tail);
    for (long ticket = memory.load(ring.head); ticket < tail; ticket++) {
      ring.slabs.freeIfLarge(memory.rgetLong(ring.slot(ticket)));
    }
    ring.slabs.release();
  }

  /** Returns the elements as memory, on the host. If they wrap around, they are moved together. */
  MemorySegment inPlace() {
    memory.flush(ring.rank);
    long head = memory.load(ring.head);
    long size = memory.load(ring.tail) - head;
    long untilWrap = ring.capacity - head % ring.capacity;
    if (size > untilWrap) {
      MemorySegment all = memory.localSegment(ring.slot(0), ring.capacity * ring.slotBytes);
      long front = untilWrap * ring.slotBytes;
      try (Arena arena = Arena.ofConfined()) {
        MemorySegment back = all.asSlice(0, (size - untilWrap) * ring.slotBytes);
        MemorySegment saved = arena.allocate(back.byteSize()).copyFrom(back);
        MemorySegment.copy(all, all.byteSize() - front, all, 0, front);
        MemorySegment.copy(saved, 0, all, front, saved.byteSize());
      }
      head += untilWrap;
      memory.store(ring.head, head);
      memory.store(ring.tail, head + size);
    }
    return memory.localSegment(ring.slot(head), size * ring.slotBytes);
  }

  private long freeze() {
    for (long attempt = 0; ; attempt++) {
      long head = memory.getAndBitwiseOr(ring.head, FROZEN);
      if (head >= 0) {
        return head;
      }
      memory.pause(attempt);
    }
  }

  /**
   * Visits the elements from one ticket to another. Returns the ticket at which {@code stop} was
   * true, or {@code end}, or -1 if the head counter has ceased to hold {@code headWord}.
   */
  private long walk(Cargo cargo, long first, long end, long headWord, Predicate<byte[]> stop) {
    for (long ticket = first; ticket < end; ) {
      int count =
          (int) Math.min(end - ticket, Math.min(elements.batchSlots(), Protocol.MOST_MARKED));
      for (long attempt = 0; ring.marked && !arePublished(cargo, ticket, count); attempt++) {
        if (memory.load(ring.head) != headWord) {
          return -1;
        }
        memory.pause(attempt);
      }
      byte[] slots = read(cargo, ticket, count);
      boolean valid = memory.load(ring.head) == headWord;
      for (int at = 0; valid && count > 0; at += ring.slotBytes, count--, ticket++) {
        byte[] element =
            elements.inline()
                ? Arrays.copyOfRange(slots, at, at + ring.slotBytes)
                : Elements.fetch(memory, ring.slabs, Words.getLong(slots, at));
        valid = elements.inline() || headWord < 0 || memory.load(ring.head) == headWord;
        if (valid && stop.test(element)) {
          return ticket;
        }
      }
      if (!valid) {
        return -1;
      }
    }
    return Math.max(end, 0);
  }

  private boolean arePublished(Cargo cargo, long ticket, int count) {
    ring.postMarkLoads(cargo, ticket, count);
    memory.await(ring.rank);
    return ring.marksAre(cargo, true, ticket, count);
  }

  private byte[] read(Cargo cargo, long ticket, int count) {
    byte[] slots = cargo.useOwn(count * ring.slotBytes);
    memory.fence(ring.rank);
    ring.post(cargo, false, ticket, count);
    memory.await(ring.rank);
    return slots;
  }
}
