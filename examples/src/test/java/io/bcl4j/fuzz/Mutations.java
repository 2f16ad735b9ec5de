package io.bcl4j.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Seeded damage, for text and for binary formats. */
final class Mutations {
  private static final List<String> WORDS =
      List.of(
          "\n",
          "\r",
          "\t",
          " ",
          ",",
          ";",
          "\"",
          "#",
          "%",
          "@",
          ">",
          "+",
          "-",
          ".",
          ":",
          "0",
          "-1",
          "1e400",
          "nan",
          "65536",
          "2000000000",
          "4294967297",
          "999999999999999999",
          "99999999999999999999",
          "\u00ff\u00fe",
          "\u00ef\u00bb\u00bf",
          "\u001f\u008b",
          "\0");
  private static final int[] NUMBERS = {
    0, 1, -1, 127, 1 << 16, 1 << 29, Integer.MAX_VALUE, Integer.MIN_VALUE
  };

  private Mutations() {}

  static byte[] of(List<byte[]> seeds, SplittableRandom random) {
    byte[] bytes = seeds.get(random.nextInt(seeds.size()));
    for (int changes = 1 + random.nextInt(3); changes > 0 && bytes.length > 0; changes--) {
      bytes = change(bytes, seeds.get(random.nextInt(seeds.size())), random);
    }
    return bytes;
  }

  private static byte[] change(byte[] bytes, byte[] other, SplittableRandom random) {
    int at = random.nextInt(bytes.length);
    int from = random.nextInt(other.length);
    ByteBuffer number =
        ByteBuffer.allocate(4)
            .order(random.nextBoolean() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    return switch (random.nextInt(7)) {
      case 0 -> splice(bytes, at, 1, new byte[] {(byte) (bytes[at] ^ (1 << random.nextInt(8)))});
      case 1 -> splice(bytes, at, 1, new byte[] {(byte) random.nextInt(12)});
      case 2 ->
          splice(bytes, at, 4, number.putInt(NUMBERS[random.nextInt(NUMBERS.length)]).array());
      case 3, 4 ->
          splice(
              bytes,
              at,
              random.nextInt(2),
              WORDS.get(random.nextInt(WORDS.size())).getBytes(ISO_8859_1));
      case 5 ->
          splice(bytes, at, random.nextBoolean() ? random.nextInt(8) : bytes.length, new byte[0]);
      default ->
          splice(
              bytes,
              at,
              0,
              Arrays.copyOfRange(other, from, Math.min(other.length, from + random.nextInt(40))));
    };
  }

  private static byte[] splice(byte[] bytes, int at, int removed, byte[] inserted) {
    int rest = Math.min(at + removed, bytes.length);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(bytes, 0, at);
    out.writeBytes(inserted);
    out.write(bytes, rest, bytes.length - rest);
    return out.toByteArray();
  }
}
