package io.bcl4j.containers.queue;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;

/**
 * The copies of a queue that this rank's iterators keep in global memory. An iterator cannot be
 * closed, and one that is abandoned never frees its copy. That is freed when the next copy is made
 * after the iterator has been garbage collected, and at the latest with the queue.
 */
final class IteratorCopies {
  private record Entry(WeakReference<Object> iterator, ElementCopy copy) {}

  private final List<Entry> entries = new ArrayList<>();

  /** The queue has two rings while it is resized or moved, and none once it is freed. */
  private int rings;

  synchronized void add(Object iterator, ElementCopy copy) {
    entries.add(new Entry(new WeakReference<>(iterator), copy));
  }

  /** Must be called inside an operation on the queue. */
  synchronized void freeAbandoned() {
    for (Entry entry : entries) {
      if (entry.iterator().refersTo(null)) {
        entry.copy().close();
      }
    }
    entries.removeIf(entry -> !entry.copy().isSpilled());
  }

  synchronized void ringAllocated() {
    rings++;
  }

  synchronized void ringFreed() {
    if (--rings == 0) {
      entries.forEach(entry -> entry.copy().close());
      entries.clear();
    }
  }
}
