package io.bcl4j.containers;

/**
 * The fast way to fill a {@link DHashSet}. It works as a {@link HashMapBuffer} does.
 *
 * @param <T> the element type
 */
public final class HashSetBuffer<T> implements AutoCloseable {
  private final HashMapBuffer<T, Boolean> buffer;

  private HashSetBuffer(DHashSet<T> set) {
    this.buffer = new HashMapBuffer<>(set.map, "HashSetBuffer", null);
  }

  /** Collective. Opens a buffer, as {@link HashMapBuffer#open(DHashMap)} does. */
  public static <T> HashSetBuffer<T> open(DHashSet<T> set) {
    return new HashSetBuffer<>(set);
  }

  /** Adds an element, by the next flush. A whole batch of them costs two round trips. */
  public void add(T element) {
    buffer.put(element, true);
  }

  /** Collective. Returns when all elements have been added, as {@link HashMapBuffer#flush} does. */
  public void flush() {
    buffer.flush();
  }

  /** Collective. Flushes and gives the set back, as {@link HashMapBuffer#close} does. */
  @Override
  public void close() {
    buffer.close();
  }
}
