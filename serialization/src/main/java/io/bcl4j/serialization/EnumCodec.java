package io.bcl4j.serialization;

import java.util.List;

/** Encodes an enum as its ordinal: one byte for up to 256 constants, and two bytes for more. */
record EnumCodec(Class<?> type, List<Enum<?>> constants, int fixedSize) implements Codec<Enum<?>> {
  static EnumCodec of(Class<?> type) {
    List<Enum<?>> constants = List.of((Enum<?>[]) type.getEnumConstants());
    return new EnumCodec(type, constants, constants.size() <= 256 ? 1 : 2);
  }

  @Override
  @SuppressWarnings("EnumOrdinal") // name() lists the constants, so a new order is noticed.
  public void encode(Enum<?> value, ByteWriter out) {
    // Past an unchecked cast, another enum's ordinal would pass for ours.
    int ordinal = ((Enum<?>) type.cast(value)).ordinal();
    if (fixedSize == 1) {
      out.writeByte((byte) ordinal);
    } else {
      out.writeChar((char) ordinal);
    }
  }

  @Override
  public Enum<?> decode(ByteReader in) {
    int ordinal = fixedSize == 1 ? Byte.toUnsignedInt(in.readByte()) : in.readChar();
    if (ordinal >= constants.size()) {
      throw ByteReader.malformed(type.getSimpleName() + " has no constant number " + ordinal);
    }
    return constants.get(ordinal);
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
