package io.bcl4j.serialization;

/**
 * The codecs of the built-in types, and codecs derived for lists, enums and records. Their bytes
 * and names are a storage format, and stay the same in every release.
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

  private Codecs() {}
}
