package io.bcl4j.serialization;

import java.util.Arrays;
import java.util.Objects;

/**
 * A growable array of bytes that codecs append to. Numbers are little-endian. Reuse a writer with
 * {@link #truncate}: once it is large enough, writing allocates nothing.
 *
 * <p>A writer holds just under 2 GiB, and throws {@link IllegalArgumentException} for a write that
 * would take it further. It is for one thread at a time.
 */
public final class ByteWriter {
  /** The longest array that every JVM can allocate. */
  static final int MAX_SIZE = Integer.MAX_VALUE - 8;

  private byte[] bytes = new byte[64];
  private int size;

  /** How many records are being encoded, one inside the other. */
  int nesting;

  /** Creates an empty writer. */
  public ByteWriter() {}

  /** Appends one byte. */
  public void writeByte(byte value) {
    int at = claim(Byte.BYTES);
    bytes[at] = value;
  }

  /** Appends one byte: 1 for true and 0 for false. */
  public void writeBoolean(boolean value) {
    writeByte(value ? (byte) 1 : (byte) 0);
  }

  /** Appends two bytes. */
  public void writeShort(short value) {
    int at = claim(Short.BYTES);
    LittleEndian.setShort(bytes, at, value);
  }

  /** Appends two bytes. */
  public void writeChar(char value) {
    writeShort((short) value);
  }

  /** Appends four bytes. */
  public void writeInt(int value) {
    int at = claim(Integer.BYTES);
    LittleEndian.setInt(bytes, at, value);
  }

  /** Appends eight bytes. */
  public void writeLong(long value) {
    int at = claim(Long.BYTES);
    LittleEndian.setLong(bytes, at, value);
  }

  /** Appends four bytes. As in {@link Float#equals}, all NaNs are one value, and the zeros two. */
  public void writeFloat(float value) {
    writeInt(Float.floatToIntBits(value));
  }

  /**
   * Appends eight bytes. As in {@link Double#equals}, all NaNs are one value, and the zeros two.
   */
  public void writeDouble(double value) {
    writeLong(Double.doubleToLongBits(value));
  }

  /**
   * Appends, in one to five bytes, the number of bytes or elements that follow. It is not for other
   * numbers: {@link ByteReader#readLength} refuses a length unless that many bytes remain.
   *
   * @throws IllegalArgumentException if {@code length} is negative
   */
  public void writeLength(int length) {
    if ((length & ~0x7F) == 0) {
      writeByte((byte) length);
    } else {
      writeLongerLength(length);
    }
  }

  private void writeLongerLength(int length) {
    if (length < 0) {
      throw new IllegalArgumentException("a length cannot be negative: " + length);
    }
    int rest = length;
    for (; rest > 0x7F; rest >>>= 7) {
      writeByte((byte) (rest | 0x80));
    }
    writeByte((byte) rest);
  }

  /** Appends {@code length} bytes of {@code source} as they are, with no length before them. */
  public void writeBytes(byte[] source, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, source.length);
    int at = claim(length);
    if (length < Long.BYTES || length > 4 * Long.BYTES) {
      System.arraycopy(source, offset, bytes, at, length);
      return;
    }
    // A few words, of which the last may overlap the one before, cost less than a call to copy.
    int last = length - Long.BYTES;
    LittleEndian.setLong(bytes, at, LittleEndian.getLong(source, offset));
    if (last > Long.BYTES) {
      LittleEndian.setLong(
          bytes, at + Long.BYTES, LittleEndian.getLong(source, offset + Long.BYTES));
      LittleEndian.setLong(
          bytes, at + last - Long.BYTES, LittleEndian.getLong(source, offset + last - Long.BYTES));
    }
    if (last > 0) {
      LittleEndian.setLong(bytes, at + last, LittleEndian.getLong(source, offset + last));
    }
  }

  /** Appends a length and the text in UTF-8, extended so that unpaired surrogates survive. */
  public void writeString(String value) {
    Wtf8.write(value, this);
  }

  /**
   * Appends the encoding of {@code value}. If this throws, a part of the encoding may have been
   * appended; {@link #truncate} drops it.
   *
   * @throws NullPointerException if {@code value} is null
   * @throws IllegalStateException if the codec has a fixed size and wrote another number of bytes
   */
  public <T> void write(Codec<T> codec, T value) {
    if (value == null) {
      throw nullValue(codec);
    }
    int start = size;
    codec.encode(value, this);
    int fixedSize = codec.fixedSize();
    if (size - start != fixedSize && fixedSize != Codec.VARIABLE_SIZE) {
      throw wrongSize(codec, size - start);
    }
  }

  private static NullPointerException nullValue(Codec<?> codec) {
    return new NullPointerException("cannot encode null with the codec " + codec.name());
  }

  private static IllegalStateException wrongSize(Codec<?> codec, int written) {
    return new IllegalStateException(
        "the codec %s wrote %s bytes, but its fixedSize() is %s"
            .formatted(codec.name(), written, codec.fixedSize()));
  }

  /** Returns the number of bytes written. */
  public int size() {
    return size;
  }

  /**
   * Returns the backing array, not a copy. Its first {@link #size} bytes are those written. Any
   * write may replace it with a larger one.
   */
  public byte[] array() {
    return bytes;
  }

  /**
   * Drops all but the first {@code size} bytes, and keeps the backing array.
   *
   * @throws IndexOutOfBoundsException if {@code size} is negative or more than was written
   */
  public void truncate(int size) {
    Objects.checkIndex(size, this.size + 1);
    this.size = size;
  }

  /** Returns a copy of the bytes written. */
  public byte[] toByteArray() {
    return Arrays.copyOf(bytes, size);
  }

  /**
   * Adds {@code count} bytes for the caller to fill, and returns the offset of the first. Fetch the
   * array only after this call, which may replace it.
   */
  int claim(long count) {
    int at = size;
    if (count > bytes.length - at) {
      grow(count);
    }
    size = at + (int) count;
    return at;
  }

  private void grow(long count) {
    long needed = size + count;
    if (needed > MAX_SIZE) {
      throw tooLarge(needed);
    }
    bytes = Arrays.copyOf(bytes, Math.clamp(2L * bytes.length, (int) needed, MAX_SIZE));
  }

  static IllegalArgumentException tooLarge(long needed) {
    return new IllegalArgumentException(
        "the encoding takes at least %s bytes, and the limit is %s".formatted(needed, MAX_SIZE));
  }
}
