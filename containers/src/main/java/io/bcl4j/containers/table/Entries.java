package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteWriter;
import java.util.Arrays;

/** A list of encoded entries, side by side in one array. */
public final class Entries {
  private final ByteWriter bytes = new ByteWriter();
  private int[] starts = new int[65];
  private int[] keyLengths = new int[64];
  private int size;

  Entries() {}

  /** Appends copies of entries of one size that lie side by side. */
  void addAll(byte[] source, int at, int count, int keyLength, int length) {
    if (size + count > keyLengths.length) {
      keyLengths = Arrays.copyOf(keyLengths, 2 * (size + count));
      starts = Arrays.copyOf(starts, keyLengths.length + 1);
    }
    bytes.writeBytes(source, at, count * length);
    for (int i = 0; i < count; i++) {
      keyLengths[size] = keyLength;
      starts[size + 1] = starts[size] + length;
      size++;
    }
  }

  void clear() {
    size = 0;
    bytes.truncate(0);
  }

  int bytes() {
    return bytes.size();
  }

  /** Points a request at an entry. */
  Request request(int entry, int kind, Request request) {
    int valueLength = (kind & Request.STORES) == 0 ? 0 : valueLength(entry);
    return request.set(kind, array(), start(entry), keyLength(entry), valueLength, 0);
  }

  /** Returns the number of entries. */
  public int size() {
    return size;
  }

  /** Returns the array that holds them. */
  public byte[] array() {
    return bytes.array();
  }

  /** Returns where an entry starts. */
  public int start(int entry) {
    return starts[entry];
  }

  /** Returns the length of an entry's key. */
  public int keyLength(int entry) {
    return keyLengths[entry];
  }

  /** Returns the length of an entry's value, which follows its key. */
  public int valueLength(int entry) {
    return starts[entry + 1] - starts[entry] - keyLengths[entry];
  }
}
