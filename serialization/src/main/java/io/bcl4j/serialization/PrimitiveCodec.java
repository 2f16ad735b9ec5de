package io.bcl4j.serialization;

/** Encodes {@code T}, the boxed form of a primitive type. */
record PrimitiveCodec<T>(Primitive primitive) implements Codec<T> {
  @Override
  public void encode(T value, ByteWriter out) {
    primitive.write(value, out);
  }

  @Override
  @SuppressWarnings("unchecked") // Codecs pairs each primitive with its box.
  public T decode(ByteReader in) {
    return (T) primitive.read(in);
  }

  @Override
  public int fixedSize() {
    return primitive.size;
  }

  @Override
  public String name() {
    return primitive.type.getName();
  }

  @Override
  public String toString() {
    return name();
  }
}
