package io.bcl4j.serialization;

/** Encodes a string as its length in bytes, then {@link Wtf8}. */
final class StringCodec implements Codec<String> {
  @Override
  public void encode(String value, ByteWriter out) {
    out.writeString(value);
  }

  @Override
  public String decode(ByteReader in) {
    return in.readString();
  }

  @Override
  public String name() {
    return "string";
  }

  @Override
  public String toString() {
    return name();
  }
}
