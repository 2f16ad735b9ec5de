package io.bcl4j.serialization;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The codecs of the JDK's value classes. Each is made when it is first asked for. */
record JdkCodec<T>(
    String name, int fixedSize, BiConsumer<T, ByteWriter> encoder, Function<ByteReader, T> decoder)
    implements Codec<T> {
  /** Returns the codec of a class, or null if it is none of these. */
  static @Nullable Codec<?> of(Class<?> type) {
    return switch (type.getName()) {
      case "java.util.UUID" ->
          new JdkCodec<UUID>(
              "uuid", 16, JdkCodec::writeUuid, in -> new UUID(in.readLong(), in.readLong()));
      case "java.math.BigInteger" ->
          new JdkCodec<BigInteger>(
              "bigint", VARIABLE_SIZE, JdkCodec::writeInteger, JdkCodec::readInteger);
      case "java.math.BigDecimal" ->
          new JdkCodec<BigDecimal>(
              "decimal",
              VARIABLE_SIZE,
              JdkCodec::writeDecimal,
              in -> new BigDecimal(readInteger(in), in.readInt()));
      case "java.time.Instant" ->
          new JdkCodec<Instant>(
              "instant",
              12,
              (time, out) -> writeSeconds(time.getEpochSecond(), time.getNano(), out),
              in -> Instant.ofEpochSecond(in.readLong(), readNanos(in)));
      case "java.time.Duration" ->
          new JdkCodec<Duration>(
              "duration",
              12,
              (time, out) -> writeSeconds(time.toSeconds(), time.toNanosPart(), out),
              in -> Duration.ofSeconds(in.readLong(), readNanos(in)));
      case "java.time.LocalDate" ->
          new JdkCodec<LocalDate>(
              "date",
              8,
              (date, out) -> out.writeLong(date.toEpochDay()),
              in -> LocalDate.ofEpochDay(in.readLong()));
      case "java.time.LocalTime" ->
          new JdkCodec<LocalTime>(
              "time",
              8,
              (time, out) -> out.writeLong(time.toNanoOfDay()),
              in -> LocalTime.ofNanoOfDay(in.readLong()));
      case "java.time.LocalDateTime" ->
          new JdkCodec<LocalDateTime>("datetime", 12, JdkCodec::writeLocal, JdkCodec::readLocal);
      case "java.time.OffsetDateTime" ->
          new JdkCodec<OffsetDateTime>(
              "datetime+offset", 16, JdkCodec::writeOffset, JdkCodec::readOffset);
      case "java.time.ZonedDateTime" ->
          new JdkCodec<ZonedDateTime>(
              "datetime+zone",
              VARIABLE_SIZE,
              JdkCodec::writeZoned,
              in -> readOffset(in).atZoneSameInstant(ZoneId.of(in.readString())));
      default -> null;
    };
  }

  @Override
  public void encode(T value, ByteWriter out) {
    encoder.accept(value, out);
  }

  @Override
  public T decode(ByteReader in) {
    try {
      return decoder.apply(in);
    } catch (DateTimeException | ArithmeticException | NumberFormatException e) {
      throw ByteReader.malformed("they are no " + name + " (" + e.getMessage() + ")");
    }
  }

  private static void writeUuid(UUID id, ByteWriter out) {
    out.writeLong(id.getMostSignificantBits());
    out.writeLong(id.getLeastSignificantBits());
  }

  private static void writeInteger(BigInteger number, ByteWriter out) {
    Codecs.BYTES.encode(number.toByteArray(), out);
  }

  private static BigInteger readInteger(ByteReader in) {
    byte[] bytes = Codecs.BYTES.decode(in);
    BigInteger number = new BigInteger(bytes);
    if (number.bitLength() / Byte.SIZE + 1 != bytes.length) {
      throw ByteReader.malformed("a number is not in its shortest form");
    }
    return number;
  }

  private static void writeDecimal(BigDecimal number, ByteWriter out) {
    writeInteger(number.unscaledValue(), out);
    out.writeInt(number.scale());
  }

  private static void writeSeconds(long seconds, int nanos, ByteWriter out) {
    out.writeLong(seconds);
    out.writeInt(nanos);
  }

  private static int readNanos(ByteReader in) {
    return ChronoField.NANO_OF_SECOND.checkValidIntValue(in.readInt());
  }

  private static void writeLocal(LocalDateTime time, ByteWriter out) {
    writeSeconds(time.toEpochSecond(ZoneOffset.UTC), time.get(ChronoField.NANO_OF_SECOND), out);
  }

  private static LocalDateTime readLocal(ByteReader in) {
    return LocalDateTime.ofEpochSecond(in.readLong(), in.readInt(), ZoneOffset.UTC);
  }

  private static void writeOffset(OffsetDateTime time, ByteWriter out) {
    writeLocal(time.toLocalDateTime(), out);
    out.writeInt(time.getOffset().getTotalSeconds());
  }

  private static OffsetDateTime readOffset(ByteReader in) {
    return readLocal(in).atOffset(ZoneOffset.ofTotalSeconds(in.readInt()));
  }

  private static void writeZoned(ZonedDateTime time, ByteWriter out) {
    writeOffset(time.toOffsetDateTime(), out);
    out.writeString(time.getZone().getId());
  }

  @Override
  public String toString() {
    return name;
  }
}
