package io.bcl4j.serialization;

import java.util.Objects;

/**
 * Reads what a {@link ByteWriter} wrote, from a range of an array that it does not copy. Reuse a
 * reader with {@link #reset}. It is for one thread at a time.
 *
 * <p>Every read throws {@link IllegalArgumentException}, before it allocates anything, if it would
 * pass the end of the range. So it does for bytes that no writer produces.
 */
public final class ByteReader {
  private static final byte[] EMPTY = {};

  private byte[] bytes;
  private int position;
  private int end;

  /** How many records are being decoded, one inside the other. */
  int nesting;

  /** Creates a reader with nothing to read until it is {@linkplain #reset reset}. */
  public ByteReader() {
    this(EMPTY);
  }

  /** Creates a reader of all of {@code bytes}. */
  public ByteReader(byte[] bytes) {
    this.bytes = bytes;
    this.end = bytes.length;
  }

  /**
   * Starts over on {@code length} bytes from {@code offset}, and returns this reader.
   *
   * @throws IndexOutOfBoundsException if the range is not within the array
   */
  public ByteReader reset(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    this.bytes = bytes;
    this.position = offset;
    this.end = offset + length;
    return this;
  }

  /** Returns the number of bytes not yet read. */
  public int remaining() {
    return end - position;
  }

  /** Reads one byte. */
  public byte readByte() {
    return bytes[take(Byte.BYTES)];
  }

  /** Reads one byte, which must be 0 or 1. */
  public boolean readBoolean() {
    return toBoolean(readByte());
  }

  static boolean toBoolean(byte value) {
    if ((value & ~1) != 0) {
      throw malformed("a boolean is 0 or 1, not " + Byte.toUnsignedInt(value));
    }
    return value == 1;
  }

  /** Reads two bytes. */
  public short readShort() {
    return LittleEndian.getShort(bytes, take(Short.BYTES));
  }

  /** Reads two bytes. */
  public char readChar() {
    return (char) readShort();
  }

  /** Reads four bytes. */
  public int readInt() {
    return LittleEndian.getInt(bytes, take(Integer.BYTES));
  }

  /** Reads eight bytes. */
  public long readLong() {
    return LittleEndian.getLong(bytes, take(Long.BYTES));
  }

  /** Reads four bytes. */
  public float readFloat() {
    return Float.intBitsToFloat(readInt());
  }

  /** Reads eight bytes. */
  public double readDouble() {
    return Double.longBitsToDouble(readLong());
  }

  /**
   * Reads what {@link ByteWriter#writeLength} wrote. A length above {@link #remaining} is refused,
   * so the result is safe to size an array with.
   */
  public int readLength() {
    byte first = readByte();
    long length = first >= 0 ? first : readLongerLength(first);
    if (length > remaining()) {
      throw lengthPastEnd(length);
    }
    return (int) length;
  }

  private long readLongerLength(byte first) {
    long length = first & 0x7F;
    for (int shift = 7; shift < Integer.SIZE; shift += 7) {
      byte next = readByte();
      length |= (next & 0x7FL) << shift;
      if (next == 0) {
        throw malformed("a length is not in its shortest form");
      } else if (next > 0) {
        return length;
      }
    }
    throw malformed("a length runs on for more than 5 bytes");
  }

  /** Copies the next {@code length} bytes into {@code target}, from {@code offset} on. */
  public void readBytes(byte[] target, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, target.length);
    System.arraycopy(bytes, take(length), target, offset, length);
  }

  /** Reads what {@link ByteWriter#writeString} wrote. */
  public String readString() {
    int length = readLength();
    return Wtf8.decode(bytes, take(length), length);
  }

  /**
   * Reads one value.
   *
   * @throws IllegalStateException if the codec returned null, or has a fixed size and read another
   *     number of bytes
   */
  public <T> T read(Codec<T> codec) {
    int start = position;
    T value = codec.decode(this);
    int fixedSize = codec.fixedSize();
    if (position - start != fixedSize && fixedSize != Codec.VARIABLE_SIZE) {
      throw wrongSize(codec, position - start);
    }
    if (value == null) {
      throw new IllegalStateException("the codec " + codec.name() + " decoded null");
    }
    return value;
  }

  private static IllegalStateException wrongSize(Codec<?> codec, int read) {
    return new IllegalStateException(
        "the codec %s read %s bytes, but its fixedSize() is %s"
            .formatted(codec.name(), read, codec.fixedSize()));
  }

  byte[] array() {
    return bytes;
  }

  /** Passes over {@code count} bytes, and returns the offset of the first in {@link #array}. */
  int take(long count) {
    int at = position;
    if (count > end - at) {
      throw pastEnd(count);
    }
    position = at + (int) count;
    return at;
  }

  private IllegalArgumentException pastEnd(long count) {
    return malformed("%s bytes are needed, but only %s remain".formatted(count, remaining()));
  }

  private IllegalArgumentException lengthPastEnd(long length) {
    return malformed("a length is %s, but only %s bytes remain".formatted(length, remaining()));
  }

  static IllegalArgumentException malformed(String cause) {
    return new IllegalArgumentException(
        "cannot decode: " + cause + ". The bytes are damaged, or another codec wrote them.");
  }
}
