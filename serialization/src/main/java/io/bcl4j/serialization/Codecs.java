package io.bcl4j.serialization;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * The codecs of the built-in types, and codecs derived for collections, enums and records. Their
 * bytes and names are a storage format, and stay the same in every release.
 */
public final class Codecs {
  /** A {@code boolean}, in one byte. */
  public static final Codec<Boolean> BOOLEAN = new PrimitiveCodec<>(Primitive.BOOLEAN);

  /** A {@code byte}, in one byte. */
  public static final Codec<Byte> BYTE = new PrimitiveCodec<>(Primitive.BYTE);

  /** A {@code short}, in two bytes. */
  public static final Codec<Short> SHORT = new PrimitiveCodec<>(Primitive.SHORT);

  /** A {@code char}, in two bytes. */
  public static final Codec<Character> CHAR = new PrimitiveCodec<>(Primitive.CHAR);

  /** An {@code int}, in four bytes. */
  public static final Codec<Integer> INT = new PrimitiveCodec<>(Primitive.INT);

  /** A {@code long}, in eight bytes. */
  public static final Codec<Long> LONG = new PrimitiveCodec<>(Primitive.LONG);

  /**
   * A {@code float}, in four bytes. As in {@link Float#equals}, all NaNs are one value, and the
   * zeros two.
   */
  public static final Codec<Float> FLOAT = new PrimitiveCodec<>(Primitive.FLOAT);

  /**
   * A {@code double}, in eight bytes. As in {@link Double#equals}, all NaNs are one value, and the
   * zeros two.
   */
  public static final Codec<Double> DOUBLE = new PrimitiveCodec<>(Primitive.DOUBLE);

  /** Any string, as a length and UTF-8. Unpaired surrogates survive. */
  public static final Codec<String> STRING = new StringCodec();

  /** A {@code boolean[]}, as a length and the elements. */
  public static final Codec<boolean[]> BOOLEANS = new PrimitiveArrayCodec<>(Primitive.BOOLEAN);

  /** A {@code byte[]}, as a length and the elements. */
  public static final Codec<byte[]> BYTES = new PrimitiveArrayCodec<>(Primitive.BYTE);

  /** A {@code short[]}, as a length and the elements. */
  public static final Codec<short[]> SHORTS = new PrimitiveArrayCodec<>(Primitive.SHORT);

  /** A {@code char[]}, as a length and the elements. */
  public static final Codec<char[]> CHARS = new PrimitiveArrayCodec<>(Primitive.CHAR);

  /** An {@code int[]}, as a length and the elements. */
  public static final Codec<int[]> INTS = new PrimitiveArrayCodec<>(Primitive.INT);

  /** A {@code long[]}, as a length and the elements. */
  public static final Codec<long[]> LONGS = new PrimitiveArrayCodec<>(Primitive.LONG);

  /** A {@code float[]}, as a length and the elements. */
  public static final Codec<float[]> FLOATS = new PrimitiveArrayCodec<>(Primitive.FLOAT);

  /** A {@code double[]}, as a length and the elements. */
  public static final Codec<double[]> DOUBLES = new PrimitiveArrayCodec<>(Primitive.DOUBLE);

  /** How deep records may nest. A value of this depth fits a thread's default stack. */
  static final int MAX_NESTING = 256;

  private Codecs() {}

  /**
   * Returns the codec of lists of {@code element}. Any kind of list is encoded, as long as it holds
   * no null. A decoded list is a new, modifiable one.
   */
  public static <E> Codec<List<E>> listOf(Codec<E> element) {
    return new ListCodec<>(Objects.requireNonNull(element, "element"), "the list");
  }

  /**
   * Returns the codec of sets of {@code element}. Equal sets give equal bytes, whatever their kind
   * and order. A decoded set is a new, modifiable one, in the order of its elements' bytes.
   */
  public static <E> Codec<Set<E>> setOf(Codec<E> element) {
    return new SetCodec<>(Objects.requireNonNull(element, "element"), "the set");
  }

  /** Does for maps what {@link #setOf} does for sets. */
  public static <K, V> Codec<Map<K, V>> mapOf(Codec<K> keys, Codec<V> values) {
    return new MapCodec<>(
        Objects.requireNonNull(keys, "keys"), Objects.requireNonNull(values, "values"), "the map");
  }

  /** Returns the codec of a value that may be absent. */
  public static <E> Codec<Optional<E>> optionalOf(Codec<E> element) {
    return new OptionalCodec<>(Objects.requireNonNull(element, "element"));
  }

  /**
   * Does what {@link #of(Class)} does, with the given codec wherever one of some classes occurs, as
   * in {@code Codecs.of(Page.class, Map.of(URI.class, uris))}. Keep the result: it is derived anew
   * each time. A codec does not tell its class, so a wrong one shows only when it first encodes.
   *
   * @throws IllegalArgumentException also if one of the classes is a primitive type
   */
  @SuppressWarnings("unchecked") // The codec was derived from this class.
  public static <T> Codec<T> of(Class<T> type, Map<? extends Class<?>, ? extends Codec<?>> given) {
    if (given.keySet().stream().anyMatch(Class::isPrimitive)) {
      throw new IllegalArgumentException(
          "a primitive component keeps its own codec. Use its box, or a record");
    }
    return (Codec<T>) Derivation.codecOf(type, Map.copyOf(given));
  }

  /**
   * Returns the codec of a record, an enum, a sealed interface of those, a primitive type or its
   * box, {@code String}, {@code UUID}, {@code BigInteger}, {@code BigDecimal}, {@code Instant},
   * {@code Duration}, {@code LocalDate}, {@code LocalTime}, {@code LocalDateTime}, {@code
   * OffsetDateTime}, {@code ZonedDateTime}, or an array of any of these. A record's components may
   * be of all those types, a {@code List}, {@code Set}, {@code Map} or {@code Optional} of them,
   * and generic records with their arguments. A record of fixed-size components has a fixed size.
   *
   * <p>A record may contain itself through a collection, an optional or a sealed interface, and
   * nest 256 deep. Encoding throws {@link IllegalArgumentException} for a deeper value, and {@link
   * NullPointerException} for a null component or element. Decoding calls the canonical
   * constructor.
   *
   * @throws IllegalArgumentException naming the component, if one cannot be encoded, or if a named
   *     module keeps a record from this one
   */
  @SuppressWarnings("unchecked") // The codec was derived from this class.
  public static <T> Codec<T> of(Class<T> type) {
    // A codec that is kept with a class of the JDK would keep this library loaded for good.
    boolean ofTheJdk =
        Objects.requireNonNull(type, "type").getModule().equals(Object.class.getModule());
    return (Codec<T>) (ofTheJdk ? Derivation.codecOf(type, Map.of()) : Derived.CODECS.get(type));
  }

  /** Keeps each derived codec, and with it the code that the JIT compiled for it. */
  private static final class Derived extends ClassValue<Codec<?>> {
    static final Derived CODECS = new Derived();

    @Override
    protected Codec<?> computeValue(Class<?> type) {
      return Derivation.codecOf(type, Map.of());
    }
  }
}
