package io.bcl4j.serialization;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;

/** Short ways between values, bytes and hex digits. */
final class Encodings {
  private Encodings() {}

  static <T> byte[] encode(Codec<T> codec, T value) {
    ByteWriter out = new ByteWriter();
    out.write(codec, value);
    return out.toByteArray();
  }

  static <T> T decode(Codec<T> codec, byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    T value = in.read(codec);
    assertThat(in.remaining()).as("bytes left over").isZero();
    return value;
  }

  static <T> T roundTrip(Codec<T> codec, T value) {
    return decode(codec, encode(codec, value));
  }

  static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }
}
