package io.bcl4j.algorithms.sort;

import io.bcl4j.containers.bulk.EncodedArray.Sink;
import org.jspecify.annotations.Nullable;

/**
 * How the items of a sort are made and compared. It is for one thread.
 *
 * @param <K> the form in which an item is compared
 */
interface Order<K> {
  /** Returns the size of every item, or {@link io.bcl4j.serialization.Codec#VARIABLE_SIZE}. */
  int itemBytes();

  /** Returns a sink that turns encoded elements into items, and passes those on. */
  Sink toItems(Sink items);

  /** Returns a sink that turns items back into encoded elements, and passes those on. */
  Sink toElements(Sink elements);

  /**
   * Returns an item's key, which may refer to the array.
   *
   * @param unused a key that the caller no longer needs, which may be recycled
   */
  K key(byte[] bytes, int at, int length, @Nullable K unused);

  int compare(K first, K second);

  /** Returns an empty run. */
  Run newRun();

  /** Items that are sorted on the heap. */
  interface Run extends Sink {
    /** Returns an estimate of the heap that the items take, and that sorting them will. */
    long heapBytes();

    /** Passes on the items in a stable order, and empties the run. */
    void drainSorted(Sink sorted);
  }
}
