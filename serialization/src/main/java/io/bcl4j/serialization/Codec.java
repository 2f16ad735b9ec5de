package io.bcl4j.serialization;

/**
 * Turns values of one type into bytes and back. {@link Codecs} has codecs for the built-in types
 * and derives them for records and enums; implement this interface for any other type.
 *
 * <p>Containers hash and compare the bytes, never the objects, so an encoding must be:
 *
 * <ul>
 *   <li><b>canonical</b>: equal values give equal bytes, in every JVM, and unequal ones do not;
 *   <li><b>self-delimiting</b>: {@link #decode} reads exactly the bytes that {@link #encode} wrote,
 *       whatever follows them.
 * </ul>
 *
 * <p>Many threads use one codec at once, so it should keep no state.
 *
 * @param <T> the type of the values, which are never null
 */
public interface Codec<T> {
  /** The {@link #fixedSize} of a codec whose encodings differ in length. */
  int VARIABLE_SIZE = -1;

  /** Appends the encoding of {@code value} to {@code out}. */
  void encode(T value, ByteWriter out);

  /**
   * Reads one value.
   *
   * @throws IllegalArgumentException if the bytes are not an encoding of this codec
   */
  T decode(ByteReader in);

  /**
   * Returns the number of bytes in every encoding, which may be 0, or by default {@link
   * #VARIABLE_SIZE}. Containers store and fetch values of a fixed size more cheaply.
   */
  default int fixedSize() {
    return VARIABLE_SIZE;
  }

  /**
   * Describes the format, in the same words in every JVM and run. Ranks compare it and checkpoints
   * record it, so that bytes are never read with the wrong codec. The default is the name of the
   * class. Override it if the class is anonymous or may be renamed, and change it when the format
   * changes. An enum that implements this interface is stuck with the name of its constant.
   */
  default String name() {
    return getClass().getName();
  }
}
