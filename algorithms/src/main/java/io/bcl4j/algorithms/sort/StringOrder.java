package io.bcl4j.algorithms.sort;

import io.bcl4j.containers.bulk.EncodedArray.Sink;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The natural order of strings, without decoding them.
 *
 * <p>{@link String#compareTo} orders by UTF-16 units. The bytes of UTF-8 sort differently where a
 * character needs two units, so an item is the text in {@link Cesu8}, whose bytes sort as its units
 * do.
 */
final class StringOrder implements Order<StringOrder.Key> {
  /** An item, and its first bytes as a number, which decides most comparisons. */
  static final class Key {
    private long prefix;
    private byte[] bytes = {};
    private int from;
    private int to;
  }

  /** Returns up to eight bytes as an unsigned number that sorts as they do, padded with zeros. */
  static long prefix(byte[] bytes, int at, int length) {
    if (length > 0 && at <= bytes.length - Long.BYTES) {
      int surplusBits = Math.max(Long.BYTES - length, 0) * Byte.SIZE;
      return Long.reverseBytes(LittleEndian.getLong(bytes, at)) & (-1L << surplusBits);
    }
    long prefix = 0;
    for (int i = 0; i < Long.BYTES; i++) {
      prefix = prefix << Byte.SIZE | (i < length ? bytes[at + i] & 0xFF : 0);
    }
    return prefix;
  }

  @Override
  public int itemBytes() {
    return Codec.VARIABLE_SIZE;
  }

  @Override
  public Sink toItems(Sink items) {
    return (bytes, at, length) -> {
      int text = at;
      while (bytes[text++] < 0) {
        // Skips the length, all of whose bytes but the last have their top bit set.
      }
      if (Cesu8.isSameAsUtf8(bytes, text, at + length)) {
        items.accept(bytes, text, at + length - text);
      } else {
        ByteWriter converted = Cesu8.fromUtf8(bytes, text, at + length);
        items.accept(converted.array(), 0, converted.size());
      }
    };
  }

  @Override
  public Sink toElements(Sink elements) {
    ByteWriter out = new ByteWriter();
    return (bytes, at, length) -> {
      out.truncate(0);
      if (Cesu8.isSameAsUtf8(bytes, at, at + length)) {
        out.writeLength(length);
        out.writeBytes(bytes, at, length);
      } else {
        out.writeString(Cesu8.decode(bytes, at, at + length));
      }
      elements.accept(out.array(), 0, out.size());
    };
  }

  @Override
  public Key key(byte[] bytes, int at, int length, @Nullable Key unused) {
    Key key = unused == null ? new Key() : unused;
    key.prefix = prefix(bytes, at, length);
    key.bytes = bytes;
    key.from = at;
    key.to = at + length;
    return key;
  }

  @Override
  public int compare(Key first, Key second) {
    return first.prefix != second.prefix
        ? Long.compareUnsigned(first.prefix, second.prefix)
        : Arrays.compareUnsigned(
            first.bytes, first.from, first.to, second.bytes, second.from, second.to);
  }

  @Override
  public Run newRun() {
    return new StringRun();
  }
}
