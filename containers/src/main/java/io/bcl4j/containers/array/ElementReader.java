package io.bcl4j.containers.array;

import io.bcl4j.containers.support.Elements;
import io.bcl4j.containers.support.Scratch;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.PrimitiveIterator;

/** Reads the elements at some indices of an array, and fetches about 1 MB at a time. */
public final class ElementReader<T> implements Iterator<T> {
  private static final int BATCH_BYTES = 1 << 20;
  private static final int MOST_INDICES = 2048;

  private final ArrayOperations array;
  private final Elements<T> elements;
  private final long length;
  private final PrimitiveIterator.OfLong rest;

  /** Starts with the indices that have been taken from {@link #rest} and not yet fetched. */
  private final long[] indices;

  private int waiting;
  private Iterator<T> fetched = Collections.emptyIterator();

  /** Reads nothing yet. */
  public ElementReader(
      ArrayOperations array, Elements<T> elements, long length, PrimitiveIterator.OfLong indices) {
    this.array = array;
    this.elements = elements;
    this.length = length;
    this.rest = indices;
    this.indices = new long[Math.min(MOST_INDICES, elements.batchSlots())];
  }

  @Override
  public boolean hasNext() {
    return fetched.hasNext() || waiting > 0 || rest.hasNext();
  }

  @Override
  public T next() {
    if (!fetched.hasNext()) {
      fetch();
    }
    return fetched.next();
  }

  private void fetch() {
    for (; waiting < indices.length && rest.hasNext(); waiting++) {
      indices[waiting] = Objects.checkIndex(rest.nextLong(), length);
    }
    if (waiting == 0) {
      throw new NoSuchElementException();
    }
    try (Scratch scratch = array.enter()) {
      Bulk<T> bulk = new Bulk<>(array.shares(), elements, scratch);
      List<T> values =
          elements.inline()
              ? bulk.gather(Arrays.copyOf(indices, waiting))
              : bulk.getStored(waiting, i -> indices[(int) i], BATCH_BYTES);
      waiting -= values.size();
      System.arraycopy(indices, values.size(), indices, 0, waiting);
      fetched = values.iterator();
    }
  }
}
