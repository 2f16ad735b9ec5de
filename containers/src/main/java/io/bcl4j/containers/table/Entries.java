package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteWriter;
import java.util.Arrays;

/** A list of encoded entries, or of keys alone, side by side in one array. */
public final class Entries {
  private final ByteWriter bytes = new ByteWriter();
  private int[] starts = new int[65];
  private int[] keyLengths = new int[64];
  private int size;

  /** Makes an empty list. */
  public Entries() {}

  /** Returns the writer to which the next entry is appended, before {@link #endEntry}. */
  public ByteWriter writer() {
    return bytes;
  }

  /** Makes an entry of what was written since the last one. */
  public void endEntry(int keyLength) {
    makeRoom(1);
    keyLengths[size++] = keyLength;
    starts[size] = bytes.size();
  }

  /** Appends a copy of an entry. */
  public void add(byte[] entry, int at, int keyLength, int length) {
    bytes.writeBytes(entry, at, length);
    endEntry(keyLength);
  }

  /** Appends copies of entries of one size that lie side by side. */
  void addAll(byte[] source, int at, int count, int keyLength, int length) {
    makeRoom(count);
    bytes.writeBytes(source, at, count * length);
    for (int i = 0; i < count; i++) {
      keyLengths[size] = keyLength;
      starts[size + 1] = starts[size] + length;
      size++;
    }
  }

  private void makeRoom(int more) {
    if (size + more > keyLengths.length) {
      keyLengths = Arrays.copyOf(keyLengths, 2 * (size + more));
      starts = Arrays.copyOf(starts, keyLengths.length + 1);
    }
  }

  /** Keeps only the first entries. */
  public void truncate(int entries) {
    size = entries;
    bytes.truncate(starts[entries]);
  }

  /** Returns the number of entries. */
  public int size() {
    return size;
  }

  /** Returns the array that holds them. */
  public byte[] array() {
    return bytes.array();
  }

  /** Returns where an entry starts; for {@link #size}, where the next one will. */
  public int start(int entry) {
    return starts[entry];
  }

  /** Returns the length of an entry's key. */
  public int keyLength(int entry) {
    return keyLengths[entry];
  }

  /** Returns the length of an entry's key and value. */
  public int length(int entry) {
    return starts[entry + 1] - starts[entry];
  }
}
