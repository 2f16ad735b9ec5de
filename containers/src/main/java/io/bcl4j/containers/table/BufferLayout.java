package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;

/**
 * One buffered write in a batch.
 *
 * <pre>
 * inline:       | operation: 1 | entry |
 * out of line:  | operation: 1 | key length: 4 | entry length: 4 | entry |
 * </pre>
 */
final class BufferLayout {
  static final byte PUT = 0;
  static final byte MERGE = 1;

  /** A merge that adds two {@code long}s. */
  static final byte ADD = 2;

  static final int OPERATION = 0;

  /** The inline form where keys and values have 8 bytes each. */
  static final int LONG_KEY = 1;

  static final int LONG_VALUE = 9;
  static final int LONG_ITEM = 17;

  private static final int KEY_LENGTH = 1;
  private static final int LENGTH = 5;
  private static final int INLINE_ENTRY = 1;
  private static final int OUT_OF_LINE_ENTRY = 9;

  private BufferLayout() {}

  /** Appends a write, and returns where it starts. */
  static int append(
      Format format, ByteWriter batch, byte operation, ByteWriter entry, int keyLength) {
    int item = batch.size();
    batch.writeByte(operation);
    if (!format.inline()) {
      batch.writeInt(keyLength);
      batch.writeInt(entry.size());
    }
    batch.writeBytes(entry.array(), 0, entry.size());
    return item;
  }

  /** Appends a write to a map of {@code long}s, and returns where it starts. */
  static int append(ByteWriter batch, byte operation, long key, long value) {
    int item = batch.size();
    batch.writeByte(operation);
    batch.writeLong(key);
    batch.writeLong(value);
    return item;
  }

  /** Returns the {@code keep} of {@link LongOps#update} for a put or an addition. */
  static long keep(byte operation) {
    return -(operation / ADD);
  }

  static int entry(Format format, int item) {
    return item + (format.inline() ? INLINE_ENTRY : OUT_OF_LINE_ENTRY);
  }

  static int keyLength(Format format, byte[] batch, int item) {
    return format.inline() ? format.keyBytes() : LittleEndian.getInt(batch, item + KEY_LENGTH);
  }

  static int length(Format format, byte[] batch, int item) {
    return format.inline() ? format.slotBytes() : LittleEndian.getInt(batch, item + LENGTH);
  }
}
