package io.bcl4j.containers.queue;

import io.bcl4j.serialization.ByteWriter;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * A copy of the elements of a queue with marks, by which some of them can be removed afterwards.
 * Removing an element moves those before it to higher tickets. So an element is looked for from the
 * ticket that it had, through as many more as there have been such removals since.
 */
public final class Snapshot<T> {
  private final QueueOperations<T> queue;
  private final List<byte[]> encoded = new ArrayList<>();
  private final List<T> elements;
  private final Ring ring;
  private final long first;

  /** The ring's count of shifts, but for those that may have moved the elements still wanted. */
  private long knownShifts;

  /** Copies all elements. Poppers wait meanwhile. */
  public Snapshot(QueueOperations<T> queue) {
    this.queue = queue;
    try (SlotBuffer buffer = queue.enter(QueueOperations.SEARCH)) {
      this.ring = queue.ring();
      Contents contents = new Contents(ring, buffer);
      this.knownShifts = contents.shifts();
      this.first = contents.look(Long.MAX_VALUE, true, encoded);
    }
    this.elements = encoded.stream().map(queue::decode).toList();
  }

  /** Returns the elements, oldest first. */
  public List<T> elements() {
    return elements;
  }

  /**
   * Removes the oldest element of a queue with the same encoding, and returns whether there was
   * one.
   */
  public static <T> boolean removeFirst(QueueOperations<T> queue, T element) {
    ByteWriter out = new ByteWriter();
    queue.elements.encode(element, out);
    byte[] wanted = out.toByteArray();
    try (SlotBuffer buffer = enterToRemove(queue)) {
      return new Contents(queue.ring(), buffer)
          .remove(0, () -> Long.MAX_VALUE, 1, (_, found) -> Arrays.equals(found, wanted));
    }
  }

  /**
   * Removes one element, unless it has been popped. Equal ones before it stay. Indexes must rise.
   */
  public void remove(int index) {
    remove(index, index + 1, 1, (_, found) -> Arrays.equals(found, encoded.get(index)));
  }

  /** Removes the elements that pass a test, in one sweep. If the test throws, none is removed. */
  public boolean removeIf(Predicate<? super T> filter) {
    Map<ByteBuffer, Deque<Long>> tickets = new HashMap<>();
    for (int i = 0; i < elements.size(); i++) {
      if (filter.test(elements.get(i))) {
        tickets
            .computeIfAbsent(ByteBuffer.wrap(encoded.get(i)), _ -> new ArrayDeque<>(1))
            .add(first + i);
      }
    }
    return !tickets.isEmpty()
        && remove(
            0,
            encoded.size(),
            Long.MAX_VALUE,
            (ticket, found) -> {
              Deque<Long> equal = tickets.get(ByteBuffer.wrap(found));
              return equal != null
                  && !equal.isEmpty()
                  && (!isCurrent() || equal.element() <= ticket)
                  && equal.poll() != null;
            });
  }

  private boolean remove(int from, int to, long most, Contents.Visitor chosen) {
    try (SlotBuffer buffer = enterToRemove(queue)) {
      Contents contents = new Contents(queue.ring(), buffer);
      if (!isCurrent()) {
        return contents.remove(0, () -> Long.MAX_VALUE, most, chosen);
      }
      boolean any =
          contents.remove(
              first + from, () -> first + to + contents.shifts() - knownShifts, most, chosen);
      knownShifts += any ? 1 : 0; // An iterator's own removal has moved only what it has passed.
      return any;
    }
  }

  /** A queue that has been rebuilt has other tickets. */
  private boolean isCurrent() {
    return ring.equals(queue.ring());
  }

  /** A removal counts as a pop too. */
  private static SlotBuffer enterToRemove(QueueOperations<?> queue) {
    queue.enter(queue.pop).close();
    return queue.enter(QueueOperations.SEARCH);
  }
}
