package io.bcl4j.serialization;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HashesTest {
  /** The values come from XXH3_64bits in the C library, version 0.8.1. */
  @ParameterizedTest
  @CsvSource({
    "0, 2d06800538d394c2",
    "1, e12ef9d2eb86ceeb",
    "3, e769014b00f41b34",
    "4, 27b7d336565a6aae",
    "8, e029475c7799c615",
    "9, 3111fa7e91475427",
    "16, e3a8b455db624cb5",
    "17, a72e074b2dcf4265",
    "128, 0501599a2e080489",
    "129, f18f22d0785ed50d",
    "240, 3b604d6640224e9a",
    "241, 5e217f59003cf506",
    "5000, c9d80da36b0990d2"
  })
  void isXxh3(int length, String expected) {
    byte[] bytes = new byte[length + 9];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) ((i - 5) * 37 + 1);
    }
    assertThat(Hashes.hash(bytes, 5, length)).isEqualTo(HexFormat.fromHexDigitsToLong(expected));
    assertThat(Hashes.name()).isEqualTo("xxh3-64");
  }

  @Test
  void aLongHashesAsItsEncoding() {
    for (long value : new Random(1).longs(1000).toArray()) {
      assertThat(Hashes.hash(value))
          .isEqualTo(Hashes.hash(Encodings.encode(Codecs.LONG, value), 0, 8));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 0, 3, 8, 16})
  void refusesARangeOutsideTheArray(int length) {
    assertThatIndexOutOfBoundsException()
        .isThrownBy(() -> Hashes.hash(new byte[20], 21 - Math.max(length, 0), length));
  }
}
