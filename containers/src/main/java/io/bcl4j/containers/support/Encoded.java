package io.bcl4j.containers.support;

import io.bcl4j.serialization.ByteWriter;
import java.util.Arrays;

/** A batch of encoded elements, side by side in one array. */
public final class Encoded {
  private static final int FULL_BYTES = 1 << 20;
  private static final int FULL_ITEMS = 1 << 15;

  private final ByteWriter bytes = new ByteWriter();
  private int[] starts = new int[16];
  private int size;

  /** Encodes an element, and adds it. */
  public <T> void add(Elements<T> elements, T element) {
    elements.encode(element, bytes);
    endItem();
  }

  /** Adds a copy of an element. */
  public void add(byte[] source, int at, int length) {
    bytes.writeBytes(source, at, length);
    endItem();
  }

  private void endItem() {
    starts = size + 2 > starts.length ? Arrays.copyOf(starts, 2 * starts.length) : starts;
    starts[++size] = bytes.size();
  }

  /** Returns whether it is time to pass the batch on. */
  public boolean isFull() {
    return bytes.size() >= FULL_BYTES || size >= FULL_ITEMS;
  }

  /** Empties it. */
  public void clear() {
    bytes.truncate(0);
    size = 0;
  }

  /** Returns the number of elements. */
  public int size() {
    return size;
  }

  /** Returns the array that holds them. */
  public byte[] array() {
    return bytes.array();
  }

  /** Returns where an element starts, or for {@link #size} where the last one ends. */
  public int start(int element) {
    return starts[element];
  }

  /** Returns an element's length. */
  public int length(int element) {
    return starts[element + 1] - starts[element];
  }
}
