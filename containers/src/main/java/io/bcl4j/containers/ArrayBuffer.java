package io.bcl4j.containers;

import io.bcl4j.containers.array.ArrayWrites;
import io.bcl4j.containers.support.Elements;
import io.bcl4j.serialization.Codecs;

/**
 * The fast way to make scattered writes to a {@link DArray}. It works as a {@link HashMapBuffer}
 * does: writes travel in batches, and one thread's writes to an element take effect in order. An
 * index outside the array throws {@link IndexOutOfBoundsException} at once.
 *
 * @param <T> the element type
 */
public final class ArrayBuffer<T> implements AutoCloseable {
  private final Elements<T> elements;
  private final ArrayWrites writes;

  private ArrayBuffer(DArray<T> array) {
    this.elements = array.elements;
    this.writes = new ArrayWrites(array.operations, "ArrayBuffer");
  }

  /**
   * Collective. Opens a buffer. Until it is closed, direct use of the array throws. It costs a few
   * collectives.
   *
   * @throws IllegalStateException if the array has an open buffer already
   */
  public static <T> ArrayBuffer<T> open(DArray<T> array) {
    return new ArrayBuffer<>(array);
  }

  /** Sets an element, by the next flush. A whole batch of writes costs two round trips. */
  public void set(long index, T value) {
    writes.set(index, elements, value);
  }

  /** Does and costs what {@link #set} does, for {@link Codecs#LONG} alone. */
  public void setLong(long index, long value) {
    elements.require(Codecs.LONG);
    writes.write(ArrayWrites.SET, index, value);
  }

  /** Does and costs what {@link #set} does, for {@link Codecs#DOUBLE} alone. */
  public void setDouble(long index, double value) {
    elements.require(Codecs.DOUBLE);
    writes.write(ArrayWrites.SET, index, Double.doubleToLongBits(value));
  }

  /** Adds to a {@code long}, by the next flush. It costs what {@link #set} does. */
  public void add(long index, long delta) {
    elements.require(Codecs.LONG);
    writes.write(ArrayWrites.ADD, index, delta);
  }

  /** Adds to a {@code double}, by the next flush. It costs what {@link #set} does. */
  public void addDouble(long index, double delta) {
    elements.require(Codecs.DOUBLE);
    writes.write(ArrayWrites.ADD_DOUBLE, index, Double.doubleToLongBits(delta));
  }

  /** Collective. Returns when all writes have been applied, as {@link HashMapBuffer#flush} does. */
  public void flush() {
    writes.flush();
  }

  /** Collective. Flushes and gives the array back, as {@link HashMapBuffer#close} does. */
  @Override
  public void close() {
    writes.close();
  }
}
