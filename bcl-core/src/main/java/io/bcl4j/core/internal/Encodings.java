package io.bcl4j.core.internal;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import java.util.List;
import java.util.function.BinaryOperator;

/** Converts between typed values and the arrays of bytes that collectives carry. */
final class Encodings {
  private Encodings() {}

  static <T> byte[] encode(Codec<T> codec, T value) {
    ByteWriter out = new ByteWriter();
    out.write(codec, value);
    return out.toByteArray();
  }

  static <T> T decode(Codec<T> codec, byte[] bytes) {
    return codec.decode(new ByteReader(bytes));
  }

  static <T> List<T> decodeAll(Codec<T> codec, List<byte[]> all) {
    return all.stream().map(bytes -> decode(codec, bytes)).toList();
  }

  /** Returns an operator on encoded values. */
  static <T> BinaryOperator<byte[]> onBytes(Codec<T> codec, BinaryOperator<T> operator) {
    return (a, b) -> encode(codec, operator.apply(decode(codec, a), decode(codec, b)));
  }
}
