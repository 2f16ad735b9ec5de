package io.bcl4j.containers.channel;

import java.util.Arrays;

/** Encoded items for one member, side by side. It grows only as far as it has to. */
public final class Batch {
  private byte[] bytes = new byte[64];
  private int size;
  private int number;

  Batch() {}

  /** Adds room for an item, and returns where it starts. Only then fetch the {@link #array}. */
  public int claim(int length) {
    int at = size;
    if (length > bytes.length - at) {
      bytes = Arrays.copyOf(bytes, Math.max(at + length, 2 * at));
    }
    size = at + length;
    return at;
  }

  /** Returns the array that holds the items. */
  public byte[] array() {
    return bytes;
  }

  /** Returns how many batches for its member came before this one. */
  public int number() {
    return number;
  }

  int size() {
    return size;
  }

  /** Empties this batch, to be the one after {@code last}. */
  Batch follow(Batch last) {
    size = 0;
    number = last.number + 1;
    return this;
  }
}
