package io.bcl4j.serialization;

import static io.bcl4j.serialization.Encodings.encode;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every value comes back, and any bytes give either the value they encode or a clear refusal. */
class CodecPropertyTest {
  private static final int TRIALS = 300;
  private static final List<TimeUnit> UNITS = List.of(TimeUnit.values());

  /** The code points on both sides of each edge in UTF-8 and UTF-16. */
  private static final int[] EDGES = {
    0, '?', 0x7f, 0x80, 0x7ff, 0x800, 0xd7ff, 0xd800, 0xdbff, 0xdc00, 0xdfff, 0xe000, 0xfffd,
    0xffff, 0x10000, 0x1d800, 0x1dc00, 0x10ffff
  };

  record Empty() {}

  record Flat(boolean z, byte b, short s, char c, int i, long j, TimeUnit unit, Empty empty) {}

  record Real(float f, double d, Double boxed) {}

  record Tree(String label, Flat flat, List<Empty> marks, List<Tree> children) {}

  record Subject<T>(Codec<T> codec, Function<Random, T> generator) {
    @Override
    public String toString() {
      return codec.name();
    }
  }

  static Stream<Subject<?>> subjects() {
    return Stream.of(
        new Subject<>(Codecs.BOOLEAN, Random::nextBoolean),
        new Subject<>(Codecs.CHAR, r -> (char) r.nextInt()),
        new Subject<>(Codecs.LONG, Random::nextLong),
        new Subject<>(Codecs.STRING, CodecPropertyTest::text),
        new Subject<>(Codecs.BYTES, r -> text(r).getBytes(UTF_8)),
        new Subject<>(Codecs.CHARS, r -> text(r).toCharArray()),
        new Subject<>(Codecs.INTS, r -> r.ints(r.nextInt(150)).toArray()),
        new Subject<>(Codecs.LONGS, r -> r.longs(r.nextInt(20)).toArray()),
        new Subject<>(
            Codecs.of(String[].class),
            r -> list(r, CodecPropertyTest::text).toArray(String[]::new)),
        new Subject<>(
            Codecs.listOf(Codecs.listOf(Codecs.INT)), r -> list(r, s -> list(s, Random::nextInt))),
        new Subject<>(Codecs.of(Flat.class), CodecPropertyTest::flat),
        new Subject<>(Codecs.of(Tree.class), r -> tree(r, 3)));
  }

  @ParameterizedTest
  @MethodSource("subjects")
  <T> void valuesComeBackFromOneStream(Subject<T> subject) {
    Random random = new Random(1);
    List<T> values =
        Stream.generate(() -> subject.generator().apply(random)).limit(TRIALS).toList();
    ByteWriter out = new ByteWriter();
    values.forEach(value -> out.write(subject.codec(), value));
    ByteReader in = new ByteReader(out.toByteArray());
    for (T value : values) {
      assertThat(in.read(subject.codec())).isEqualTo(value);
    }
    assertThat(in.remaining()).isZero();
  }

  @ParameterizedTest
  @MethodSource("subjects")
  <T> void aCutEncodingIsRefused(Subject<T> subject) {
    Random random = new Random(2);
    for (int trial = 0; trial < TRIALS; trial++) {
      byte[] bytes = encode(subject.codec(), subject.generator().apply(random));
      ByteReader in = new ByteReader().reset(bytes, 0, random.nextInt(bytes.length));
      assertThatIllegalArgumentException()
          .isThrownBy(() -> in.read(subject.codec()))
          .withMessageStartingWith("cannot decode");
    }
  }

  @ParameterizedTest
  @MethodSource("subjects")
  <T> void damagedBytesAreRefusedOrAreTheOneEncodingOfTheirValue(Subject<T> subject) {
    Random random = new Random(3);
    for (int trial = 0; trial < 5 * TRIALS; trial++) {
      byte[] bytes = encode(subject.codec(), subject.generator().apply(random));
      for (int hits = random.nextInt(1, 4); hits > 0; hits--) {
        bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
      }
      ByteReader in = new ByteReader(bytes);
      T value;
      try {
        value = in.read(subject.codec());
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageStartingWith("cannot decode");
        continue;
      }
      assertThat(encode(subject.codec(), value))
          .isEqualTo(Arrays.copyOf(bytes, bytes.length - in.remaining()));
    }
  }

  @Test
  void floatingPointBytesAreEqualExactlyWhenTheRecordsAre() {
    Codec<Real> codec = Codecs.of(Real.class);
    double[] values = {0.0, -0.0, Double.NaN, Double.longBitsToDouble(-1)};
    Random random = new Random(4);
    Function<Random, Real> generator =
        r -> new Real((float) values[r.nextInt(4)], values[r.nextInt(4)], values[r.nextInt(4)]);
    for (int trial = 0; trial < 5 * TRIALS; trial++) {
      Real a = generator.apply(random);
      Real b = generator.apply(random);
      assertThat(Arrays.equals(encode(codec, a), encode(codec, b))).isEqualTo(a.equals(b));
      assertThat(Encodings.roundTrip(codec, a)).isEqualTo(a);
    }
  }

  @Test
  void wellFormedTextIsPlainUtf8() {
    StringBuilder all = new StringBuilder();
    for (int codePoint = 0; codePoint <= Character.MAX_CODE_POINT; codePoint++) {
      if (Character.getType(codePoint) != Character.SURROGATE) {
        all.appendCodePoint(codePoint);
      }
    }
    String text = all.toString();
    byte[] bytes = encode(Codecs.STRING, text);
    assertThat(Arrays.mismatch(bytes, encode(Codecs.BYTES, text.getBytes(UTF_8)))).isEqualTo(-1);
    assertThat(Encodings.decode(Codecs.STRING, bytes)).isEqualTo(text);
  }

  private static String text(Random random) {
    boolean ascii = random.nextInt(3) == 0;
    int length = random.nextInt(random.nextInt(8) == 0 ? 200 : 6);
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < length; i++) {
      text.appendCodePoint(ascii ? random.nextInt(128) : EDGES[random.nextInt(EDGES.length)]);
    }
    return text.toString();
  }

  private static <T> List<T> list(Random random, Function<Random, T> element) {
    return Stream.generate(() -> element.apply(random)).limit(random.nextInt(4)).toList();
  }

  private static Flat flat(Random r) {
    return new Flat(
        r.nextBoolean(),
        (byte) r.nextInt(),
        (short) r.nextInt(),
        (char) r.nextInt(),
        r.nextInt(),
        r.nextLong(),
        UNITS.get(r.nextInt(UNITS.size())),
        new Empty());
  }

  private static Tree tree(Random random, int depth) {
    List<Tree> children = depth == 0 ? List.of() : list(random, r -> tree(r, depth - 1));
    return new Tree(text(random), flat(random), list(random, r -> new Empty()), children);
  }
}
