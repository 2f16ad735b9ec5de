package io.bcl4j.serialization;

import static io.bcl4j.serialization.Encodings.decode;
import static io.bcl4j.serialization.Encodings.encode;
import static io.bcl4j.serialization.Encodings.hex;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Pins the bytes and names that checkpoints hold. No expected value here may ever change. */
class FormatTest {
  enum Color {
    RED,
    BLACK {
      @Override
      public String toString() {
        return "dark";
      }
    }
  }

  record Empty() {}

  record Kmer(long high, long low) {}

  record Edge(Kmer from, Kmer to, Color color, Integer weight) {}

  record Tree(Color color, List<Tree> children) {}

  record Pair<A, B>(A first, B second) {}

  record Pairs(Pair<Byte, String> a, Pair<Byte, Byte> b, Pair<Byte, Byte> c) {}

  private static <T> void pin(Codec<T> codec, String name, int size, T value, String bytes) {
    assertThat(codec.name()).isEqualTo(name);
    assertThat(codec.fixedSize()).isEqualTo(size);
    assertThat(encode(codec, value)).isEqualTo(hex(bytes));
    assertThat(decode(codec, hex(bytes))).isEqualTo(value);
  }

  @Test
  void primitives() {
    pin(Codecs.BOOLEAN, "boolean", 1, true, "01");
    pin(Codecs.BYTE, "byte", 1, (byte) -2, "fe");
    pin(Codecs.SHORT, "short", 2, (short) -2, "feff");
    pin(Codecs.CHAR, "char", 2, '€', "ac20");
    pin(Codecs.INT, "int", 4, 0x01020304, "04030201");
    pin(Codecs.LONG, "long", 8, 0x0102030405060708L, "0807060504030201");
    pin(Codecs.FLOAT, "float", 4, 1f, "0000803f");
    pin(Codecs.DOUBLE, "double", 8, 1.0, "000000000000f03f");
  }

  @Test
  void allNansAreOneValueAndTheZerosTwo() {
    float floatNan = Float.intBitsToFloat(0xffc00123);
    double doubleNan = Double.longBitsToDouble(0xfff8000000000123L);
    assertThat(encode(Codecs.FLOAT, floatNan)).isEqualTo(hex("0000c07f"));
    assertThat(encode(Codecs.DOUBLE, doubleNan)).isEqualTo(hex("000000000000f87f"));
    assertThat(encode(Codecs.FLOATS, new float[] {floatNan})).isEqualTo(hex("01 0000c07f"));
    assertThat(encode(Codecs.DOUBLES, new double[] {doubleNan}))
        .isEqualTo(hex("01 000000000000f87f"));
    assertThat(decode(Codecs.DOUBLE, hex("230100000000f8ff"))).isNaN();
    pin(Codecs.DOUBLE, "double", 8, -0.0, "0000000000000080");
  }

  @Test
  void strings() {
    pin(Codecs.STRING, "string", -1, "", "00");
    pin(Codecs.STRING, "string", -1, "a\0", "02 61 00");
    pin(Codecs.STRING, "string", -1, "aé€😀", "0a 61 c3a9 e282ac f09f9880");
    pin(Codecs.STRING, "string", -1, "\ufffd", "03 efbfbd");
    pin(Codecs.STRING, "string", -1, "\ude00\ud83d", "06 edb880 eda0bd");
    pin(Codecs.STRING, "string", -1, "a".repeat(300), "ac02" + "61".repeat(300));
    pin(Codecs.STRING, "string", -1, "é".repeat(64), "8001" + "c3a9".repeat(64));
  }

  @Test
  void arrays() {
    pin(Codecs.BOOLEANS, "boolean[]", -1, new boolean[] {true, false}, "02 01 00");
    pin(Codecs.BYTES, "byte[]", -1, new byte[] {1, -1}, "02 01 ff");
    pin(Codecs.SHORTS, "short[]", -1, new short[] {1, -2}, "02 0100 feff");
    pin(Codecs.CHARS, "char[]", -1, new char[] {'a', '€'}, "02 6100 ac20");
    pin(Codecs.INTS, "int[]", -1, new int[] {1, -2}, "02 01000000 feffffff");
    pin(Codecs.LONGS, "long[]", -1, new long[] {1}, "01 0100000000000000");
    pin(Codecs.FLOATS, "float[]", -1, new float[] {1}, "01 0000803f");
    pin(Codecs.DOUBLES, "double[]", -1, new double[] {1}, "01 000000000000f03f");
    pin(Codecs.of(String[].class), "string[]", -1, new String[] {"a", ""}, "02 0161 00");
    pin(Codecs.of(byte[][].class), "byte[][]", -1, new byte[][] {{7}, {}}, "02 0107 00");
  }

  @Test
  void lists() {
    Codec<List<String>> strings = Codecs.listOf(Codecs.STRING);
    pin(strings, "list<string>", -1, List.of("a", "b"), "02 0161 0162");
    Codec<List<Empty>> empties = Codecs.listOf(Codecs.of(Empty.class));
    pin(empties, "list<Empty()>", -1, List.of(new Empty(), new Empty()), "02 00 00");
  }

  @Test
  void enums() {
    pin(Codecs.of(Color.class), "Color{RED, BLACK}", 1, Color.BLACK, "01");
  }

  @Test
  void records() {
    pin(Codecs.of(Empty.class), "Empty()", 0, new Empty(), "");
    pin(
        Codecs.of(Edge.class),
        "Edge(Kmer(long high, long low) from, Kmer to, Color{RED, BLACK} color, int weight)",
        37,
        new Edge(new Kmer(1, 2), new Kmer(3, 4), Color.BLACK, 5),
        "0100000000000000 0200000000000000 0300000000000000 0400000000000000 01 05000000");
    pin(
        Codecs.of(Tree.class),
        "Tree(Color{RED, BLACK} color, list<Tree> children)",
        -1,
        new Tree(Color.RED, List.of(new Tree(Color.BLACK, List.of()))),
        "00 01 01 00");
  }

  @Test
  void genericRecords() {
    Pair<Byte, Byte> bytes = new Pair<>((byte) 2, (byte) 3);
    pin(
        Codecs.of(Pairs.class),
        "Pairs(Pair(byte first, string second) a, Pair#2(byte first, byte second) b, Pair#2 c)",
        -1,
        new Pairs(new Pair<>((byte) 1, "a"), bytes, bytes),
        "01 0161 02 03 02 03");
  }
}
