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
 * Removing an element moves those before it to higher tickets, so a ticket here is a lower bound.
 */
public final class Snapshot<T> {
  private final QueueOperations<T> queue;
  private final List<byte[]> encoded = new ArrayList<>();
  private final List<T> elements;
  private final Ring ring;
  private final long first;

  /** Copies all elements. Poppers wait meanwhile. */
  public Snapshot(QueueOperations<T> queue) {
    this.queue = queue;
    try (SlotBuffer buffer = queue.enter(QueueOperations.SEARCH)) {
      this.ring = queue.ring();
      this.first = new Contents(ring, buffer).look(Long.MAX_VALUE, true, encoded);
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
          .remove(-1, Long.MAX_VALUE, 1, (_, found) -> Arrays.equals(found, wanted));
    }
  }

  /** Removes one element, unless it has been popped. Equal ones before it stay. */
  public void remove(int index) {
    try (SlotBuffer buffer = enterToRemove(queue)) {
      new Contents(queue.ring(), buffer)
          .remove(
              isCurrent() ? first + index : -1,
              end(),
              1,
              (_, found) -> Arrays.equals(found, encoded.get(index)));
    }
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
    if (tickets.isEmpty()) {
      return false;
    }
    try (SlotBuffer buffer = enterToRemove(queue)) {
      return new Contents(queue.ring(), buffer)
          .remove(
              -1,
              end(),
              Long.MAX_VALUE,
              (ticket, found) -> {
                Deque<Long> equal = tickets.get(ByteBuffer.wrap(found));
                return equal != null
                    && !equal.isEmpty()
                    && (!isCurrent() || equal.element() <= ticket)
                    && equal.poll() != null;
              });
    }
  }

  /** A queue that has been rebuilt has other tickets. */
  private boolean isCurrent() {
    return ring.equals(queue.ring());
  }

  private long end() {
    return isCurrent() ? first + encoded.size() : Long.MAX_VALUE;
  }

  /** A removal counts as a pop too. */
  private static SlotBuffer enterToRemove(QueueOperations<?> queue) {
    queue.enter(queue.pop).close();
    return queue.enter(QueueOperations.SEARCH);
  }
}
