package io.bcl4j.containers.table;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** A list of encoded entries, side by side in one array. */
public final class Entries {
  private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

  private byte[] bytes = new byte[64];
  private int[] starts = new int[65];
  private int[] keyLengths = new int[64];
  private int size;

  Entries() {}

  /** Appends copies of entries of one size that lie side by side. */
  void addAll(MemorySegment source, long at, int count, int keyLength, int length) {
    if (size + count > keyLengths.length) {
      starts = Arrays.copyOf(starts, 2 * (size + count) + 1);
      keyLengths = Arrays.copyOf(keyLengths, 2 * (size + count));
    }
    int end = Math.addExact(bytes(), count * length);
    if (end > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.clamp(2L * bytes.length, end, LONGEST_ARRAY));
    }
    Segments.read(source, at, bytes, bytes(), count * length);
    for (int i = 0; i < count; i++) {
      keyLengths[size] = keyLength;
      starts[size + 1] = starts[size] + length;
      size++;
    }
  }

  /** Drops all but the first entries. */
  void truncate(int kept) {
    size = kept;
  }

  int bytes() {
    return starts[size];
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
    return bytes;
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
