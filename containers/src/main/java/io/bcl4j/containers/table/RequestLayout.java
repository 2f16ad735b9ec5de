package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;

/**
 * A request and its reply in a message or in a buffer's batch. Lengths are left out where the
 * format fixes them. Otherwise one takes a byte, or 255 and four more.
 *
 * <pre>
 * request  | kind: 1 | key length | value length | expected length, if it has one | key | value | expected |
 * reply    | FOUND and APPLIED: 1 | length and bytes of the old value, if there is one and it is wanted |
 * </pre>
 */
final class RequestLayout {
  static final int KIND = 0;

  /** The bytes before the key, if the format does not fix the lengths and each takes a byte. */
  static final int SHORT_HEADER = 3;

  /** The most that a request or a reply adds to its keys and values. */
  static final int OVERHEAD = 16;

  private static final int LONG_LENGTH = 255;
  private static final int FOUND = 1;
  private static final int APPLIED = 2;

  private RequestLayout() {}

  static int payload(Request request) {
    return request.keyLength + request.valueLength + request.expectedLength;
  }

  static void write(Format format, Request request, ByteWriter out) {
    out.writeByte((byte) request.kind);
    if (!format.fixed()) {
      writeLength(request.keyLength, out);
      writeLength(request.valueLength, out);
      if (request.has(Request.IF_EQUAL)) {
        writeLength(request.expectedLength, out);
      }
    }
    out.writeBytes(request.bytes, request.key, payload(request));
  }

  /**
   * Appends the header of a buffered write whose lengths are not yet known, and returns where it
   * starts. The key and the value follow, and then {@link #endWrite}.
   */
  static int startWrite(Format format, int kind, ByteWriter out) {
    int start = out.size();
    out.writeByte((byte) kind);
    if (!format.fixed()) {
      out.writeShort((short) 0);
    }
    return start;
  }

  /** Fills in the lengths of the write that ends a writer. */
  static void endWrite(Format format, ByteWriter out, int start, int keyLength, int valueLength) {
    if (format.fixed()) {
      return;
    }
    if (keyLength < LONG_LENGTH && valueLength < LONG_LENGTH) {
      out.array()[start + 1] = (byte) keyLength;
      out.array()[start + 2] = (byte) valueLength;
    } else {
      widenHeader(out, start, keyLength, valueLength);
    }
  }

  private static void widenHeader(ByteWriter out, int start, int keyLength, int valueLength) {
    ByteWriter lengths = new ByteWriter();
    writeLength(keyLength, lengths);
    writeLength(valueLength, lengths);
    int length = keyLength + valueLength;
    int oldKey = out.size() - length;
    int key = start + 1 + lengths.size();
    out.writeBytes(lengths.array(), 0, key - oldKey); // Makes room, and is overwritten.
    System.arraycopy(out.array(), oldKey, out.array(), key, length);
    System.arraycopy(lengths.array(), 0, out.array(), start + 1, lengths.size());
  }

  /** Returns the length of the key of the request that starts in an array. */
  static int keyLength(Format format, byte[] bytes, int start) {
    return format.fixed() ? format.keyBytes() : readLength(bytes, start + 1);
  }

  /** Returns the length of the value of the write that starts in an array. */
  static int valueLength(Format format, byte[] bytes, int start, int keyLength) {
    return format.fixed() ? format.valueBytes() : readLength(bytes, start + 1 + sizeOf(keyLength));
  }

  /** Returns how many bytes precede the key in a request that has no expected value. */
  static int headerLength(Format format, int keyLength, int valueLength) {
    return format.fixed() ? 1 : 1 + sizeOf(keyLength) + sizeOf(valueLength);
  }

  /** Points a request at the one that starts in an array, and returns where that ends. */
  static int read(Format format, byte[] bytes, int start, Request request) {
    int kind = bytes[start + KIND] & 0xFF;
    int at = start + 1;
    int keyLength = format.keyBytes();
    int valueLength = (kind & Request.STORES) == 0 ? 0 : format.valueBytes();
    int expectedLength = (kind & Request.IF_EQUAL) == 0 ? 0 : format.valueBytes();
    if (!format.fixed()) {
      keyLength = readLength(bytes, at);
      at += sizeOf(keyLength);
      valueLength = readLength(bytes, at);
      at += sizeOf(valueLength);
      if ((kind & Request.IF_EQUAL) != 0) {
        expectedLength = readLength(bytes, at);
        at += sizeOf(expectedLength);
      }
    }
    return at + payload(request.set(kind, bytes, at, keyLength, valueLength, expectedLength));
  }

  static void writeReply(Format format, Request request, ByteWriter out) {
    out.writeByte((byte) ((request.found ? FOUND : 0) | (request.applied ? APPLIED : 0)));
    if (request.found && request.has(Request.WANTS_OLD)) {
      if (!format.fixed()) {
        writeLength(request.oldLength, out);
      }
      out.writeBytes(request.old, 0, request.oldLength);
    }
  }

  /** Completes a request from the reply that starts in an array, and returns where that ends. */
  static int readReply(Format format, byte[] bytes, int start, Request request) {
    request.done = true;
    request.found = (bytes[start] & FOUND) != 0;
    request.applied = (bytes[start] & APPLIED) != 0;
    int at = start + 1;
    if (!request.found || !request.has(Request.WANTS_OLD)) {
      return at;
    }
    request.oldLength = format.fixed() ? format.valueBytes() : readLength(bytes, at);
    at += format.fixed() ? 0 : sizeOf(request.oldLength);
    System.arraycopy(bytes, at, request.roomForOld(), 0, request.oldLength);
    return at + request.oldLength;
  }

  private static void writeLength(int length, ByteWriter out) {
    out.writeByte((byte) Math.min(length, LONG_LENGTH));
    if (length >= LONG_LENGTH) {
      out.writeInt(length);
    }
  }

  private static int readLength(byte[] bytes, int at) {
    int length = bytes[at] & 0xFF;
    return length < LONG_LENGTH ? length : LittleEndian.getInt(bytes, at + 1);
  }

  private static int sizeOf(int length) {
    return length < LONG_LENGTH ? 1 : 1 + Integer.BYTES;
  }
}
