package io.bcl4j.algorithms.sort;

import io.bcl4j.containers.DArray;
import io.bcl4j.serialization.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The keys of some elements of an array that does not change meanwhile. It keeps as many as fit its
 * budget, and reads any other from the array whenever it is needed.
 */
final class KeyCache<T, K> {
  private final DArray<T> array;
  private final Order<K> order;
  private final long[] indices;
  private final List<@Nullable K> keys;
  private long room;

  /** Reads the elements at the first indices in bulk, as far as they fit. */
  KeyCache(DArray<T> array, Order<K> order, long[] indices, long heapBudget) {
    this.array = array;
    this.order = order;
    this.indices = indices;
    this.keys = new ArrayList<@Nullable K>(Collections.nCopies(indices.length, null));
    this.room = heapBudget;
    Iterator<T> elements = array.stream(Arrays.stream(indices)).iterator();
    for (int number = 0; room > 0 && elements.hasNext(); number++) {
      keys.set(number, keyOf(elements.next()));
    }
  }

  /** Returns how many keys are kept. */
  int kept() {
    int missing = keys.indexOf(null);
    return missing < 0 ? keys.size() : missing;
  }

  long index(int number) {
    return indices[number];
  }

  /** Returns the key of the element at the index that has a number in the list. */
  K key(int number) {
    K kept = keys.get(number);
    return kept != null ? kept : keyOf(array.get(indices[number]));
  }

  private K keyOf(T element) {
    ByteWriter encoded = new ByteWriter();
    encoded.write(array.codec(), element);
    room -= ComparatorOrder.decodedBytes(encoded.size());
    List<K> key = new ArrayList<>(1);
    order
        .toItems((bytes, at, length) -> key.add(order.key(bytes, at, length, null)))
        .accept(encoded.array(), 0, encoded.size());
    return Objects.requireNonNull(key.getFirst());
  }
}
