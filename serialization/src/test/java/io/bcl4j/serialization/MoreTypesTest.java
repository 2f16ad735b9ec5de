package io.bcl4j.serialization;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The JDK's value classes, optionals, sets, maps and sealed interfaces. Their bytes are a format.
 */
class MoreTypesTest {
  sealed interface Expr {}

  sealed interface Leaf extends Expr {}

  record Sum(Expr left, Expr right) implements Expr {}

  record Num(int value) implements Leaf {}

  enum Constant implements Leaf {
    PI {},
    E
  }

  sealed interface Result<T> {}

  record Ok<T>(T value) implements Result<T> {}

  record Failed<T>(String why) implements Result<T> {}

  record Node(Optional<Node> next, Map<String, Set<UUID>> tags, Result<Long> result) {}

  record Page(URI address, List<URI> links) {}

  sealed interface Open {}

  static final class Plain implements Open {}

  private static <T> String hex(Codec<T> codec, T value) {
    ByteWriter out = new ByteWriter();
    out.write(codec, value);
    ByteReader in = new ByteReader(out.toByteArray());
    assertThat(in.read(codec)).isEqualTo(value);
    assertThat(in.remaining()).isZero();
    return HexFormat.of().formatHex(out.toByteArray());
  }

  private static <T> String form(Class<T> type, T value) {
    return Codecs.of(type).name() + " " + hex(Codecs.of(type), value);
  }

  @Test
  void valueClassesKeepTheirBytesAndNames() {
    LocalDateTime local = LocalDateTime.of(1970, 1, 1, 0, 0, 2, 3);
    assertThat(
            List.of(
                form(UUID.class, new UUID(1, 2)),
                form(BigInteger.class, BigInteger.valueOf(-129)),
                form(BigDecimal.class, new BigDecimal("1.50")),
                form(Instant.class, Instant.ofEpochSecond(-1, 2)),
                form(Duration.class, Duration.ofNanos(-1)),
                form(LocalDate.class, LocalDate.of(1970, 1, 3)),
                form(LocalTime.class, LocalTime.ofNanoOfDay(5)),
                form(LocalDateTime.class, local),
                form(OffsetDateTime.class, local.atOffset(ZoneOffset.ofTotalSeconds(60))),
                form(ZonedDateTime.class, local.atZone(ZoneId.of("UTC")))))
        .containsExactly(
            "uuid 01000000000000000200000000000000",
            "bigint 02ff7f",
            "decimal 02009602000000",
            "instant ffffffffffffffff02000000",
            "duration ffffffffffffffffffc99a3b",
            "date 0200000000000000",
            "time 0500000000000000",
            "datetime 020000000000000003000000",
            "datetime+offset 0200000000000000030000003c000000",
            "datetime+zone 0200000000000000030000000000000003555443");
  }

  @Test
  void extremesAndTheHourThatOccursTwiceComeBack() {
    ZonedDateTime twice = ZonedDateTime.of(2025, 10, 26, 2, 30, 0, 0, ZoneId.of("Europe/Berlin"));
    assertThat(form(ZonedDateTime.class, twice))
        .isNotEqualTo(form(ZonedDateTime.class, twice.withLaterOffsetAtOverlap()));
    assertThat(form(LocalDateTime.class, LocalDateTime.MAX))
        .isNotEqualTo(form(LocalDateTime.class, LocalDateTime.MIN));
    assertThat(form(Instant.class, Instant.MAX)).isNotEqualTo(form(Instant.class, Instant.MIN));
  }

  @Test
  void equalSetsAndMapsGiveEqualBytes() {
    Random random = new Random(1);
    for (int round = 0; round < 100; round++) {
      List<String> words =
          random
              .ints(round, 0, 300)
              .mapToObj("x"::repeat)
              .collect(Collectors.toCollection(ArrayList::new));
      Collections.shuffle(words, random);
      assertThat(hex(Codecs.setOf(Codecs.STRING), new LinkedHashSet<>(words)))
          .isEqualTo(hex(Codecs.setOf(Codecs.STRING), new TreeSet<>(words)));
    }
    Codec<Map<Byte, Optional<Byte>>> maps =
        Codecs.mapOf(Codecs.BYTE, Codecs.optionalOf(Codecs.BYTE));
    assertThat(
            maps.name()
                + " "
                + hex(maps, Map.of((byte) -1, Optional.empty(), (byte) 1, Optional.of((byte) 7))))
        .isEqualTo("map<byte, optional<byte>> 02010107ff00");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                new ByteWriter()
                    .write(Codecs.setOf(Codecs.BYTES), Set.of(new byte[1], new byte[] {0})))
        .withMessageContaining("same contents");
  }

  @Test
  void sealedInterfacesAndOptionalsMayRecur() {
    assertThat(form(Expr.class, new Sum(new Num(7), Constant.PI)))
        .isEqualTo(
            "Expr[Constant{PI, E} | Num(int value) | Sum(Expr left, Expr right)] 0201070000000000");
    Node last = new Node(Optional.empty(), Map.of(), new Failed<>("no"));
    assertThat(
            form(
                Node.class,
                new Node(Optional.of(last), Map.of("a", Set.of(new UUID(0, 0))), new Ok<>(1L))))
        .startsWith(
            "Node(optional<Node> next, map<string, set<uuid>> tags, Result[Failed(string why) | Ok(long value)] result) ");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Codecs.of(Open.class))
        .withMessageContaining("Plain");

    Expr deep =
        Stream.<Expr>iterate(Constant.E, inner -> new Sum(inner, Constant.E))
            .skip(10_000)
            .findFirst()
            .orElseThrow();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new ByteWriter().write(Codecs.of(Expr.class), deep))
        .withMessageContaining("nest deeper");
  }

  @Test
  void aRecordTakesTheUsersCodec() {
    Codec<URI> uris =
        new JdkCodec<>(
            "uri",
            Codec.VARIABLE_SIZE,
            (uri, out) -> out.writeString(uri.toString()),
            in -> URI.create(in.readString()));
    Codec<Page> pages = Codecs.of(Page.class, Map.of(URI.class, uris));

    assertThat(pages.name() + hex(pages, new Page(URI.create("a"), List.of(URI.create("b")))))
        .isEqualTo("Page(uri address, list<uri> links)0161010162");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Codecs.of(Page.class))
        .withMessageContaining("Page.address");
  }

  @Test
  void anyBytesAreRefusedOrCanonical() {
    Random random = new Random(2);
    for (Codec<?> codec :
        List.of(
            Codecs.of(Expr.class),
            Codecs.of(BigDecimal.class),
            Codecs.of(Instant.class),
            Codecs.of(Duration.class),
            Codecs.of(OffsetDateTime.class),
            Codecs.of(LocalTime.class),
            Codecs.setOf(Codecs.BYTE))) {
      for (int round = 0; round < 2000; round++) {
        byte[] bytes = new byte[16];
        IntStream.range(0, 16)
            .forEach(i -> bytes[i] = (byte) (random.nextBoolean() ? 0 : random.nextInt(-1, 4)));
        assertThat(HexFormat.of().formatHex(bytes)).startsWith(again(codec, bytes));
      }
    }
  }

  private static <T> String again(Codec<T> codec, byte[] bytes) {
    try {
      return hex(codec, new ByteReader(bytes).read(codec));
    } catch (IllegalArgumentException refused) {
      return "";
    }
  }
}
