package io.bcl4j.serialization;

import java.util.List;

/**
 * Encodes a value of a sealed interface as the number of its class, in a byte, and then the value.
 *
 * @param classes the records and enums that implement it, sorted by their simple names
 */
record SealedCodec(Class<?> type, List<Class<?>> classes, List<Codec<Object>> codecs)
    implements Codec<Object> {
  static final int MOST_CLASSES = 256;

  @Override
  public void encode(Object value, ByteWriter out) {
    int number =
        classes.indexOf(
            type.cast(value) instanceof Enum<?> constant
                ? constant.getDeclaringClass()
                : value.getClass());
    out.writeByte((byte) number);
    codecs.get(number).encode(value, out);
  }

  @Override
  public Object decode(ByteReader in) {
    int number = Byte.toUnsignedInt(in.readByte());
    if (number >= codecs.size()) {
      throw ByteReader.malformed(type.getSimpleName() + " has no class number " + number);
    }
    return codecs.get(number).decode(in);
  }

  @Override
  public String name() {
    return FormatName.of(this);
  }

  @Override
  public String toString() {
    return name();
  }
}
