package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.LittleEndian;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A buffer's merge function, on encoded values. It is for one thread at a time.
 *
 * <p>Each numeric type has a subclass, and so a call site of its own. The JIT then sees few
 * functions at each, so it inlines them and removes the boxes, even in a program with maps of
 * several types.
 *
 * @param <V> the value type
 */
public sealed class Merger<V> {
  private static final int MOST_BYTES_KEPT = 4096;
  private static final byte[] NOTHING = {};

  /**
   * The function. The field's type is {@code Object} so that each call needs a cast, at which the
   * JIT checks the function's class before the arguments are boxed. If it checked only at the call,
   * it could not remove the boxes.
   */
  final Object function;

  private final EntryCodec<?, V> codec;
  private final ByteReader in = new ByteReader();
  private ByteWriter out = new ByteWriter();

  private Merger(EntryCodec<?, V> codec, Object function) {
    this.codec = codec;
    this.function = function;
  }

  /** Returns a merger for the values of a codec. */
  public static <V> Merger<V> of(
      EntryCodec<?, V> codec, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    return switch (codec.valueType()) {
      case LONG -> new OfLongs<>(codec, function);
      case INT -> new OfInts<>(codec, function);
      case DOUBLE -> new OfDoubles<>(codec, function);
      case STRING, NONE -> new Merger<>(codec, function);
    };
  }

  /** Returns the merger of a {@code LongMapBuffer}, which never boxes. */
  public static Merger<Long> addition() {
    return new Addition();
  }

  /** Returns the same function, for another thread. */
  @SuppressWarnings("unchecked") // The factory has checked the function's type.
  Merger<V> copy() {
    return of(codec, (BiFunction<V, V, @Nullable V>) function);
  }

  /** Returns whether the function is a user's. */
  boolean isUsers() {
    return true;
  }

  /**
   * Replaces a value by its merge with an update. Returns false, and changes nothing, if the result
   * has another length or the key is to be removed.
   */
  boolean tryMergeInPlace(byte[] old, int at, int length, byte[] update, int from, int size) {
    ByteWriter merged = merge(old, at, length, update, from, size);
    if (merged == null || merged.size() != length) {
      return false;
    }
    System.arraycopy(merged.array(), 0, old, at, length);
    return true;
  }

  /**
   * Merges two values. Returns the result, which is valid until the next call, or null if the key
   * is to be removed.
   */
  @SuppressWarnings("unchecked") // The factory has checked the function's type.
  final @Nullable ByteWriter merge(
      byte[] old, int at, int length, byte[] update, int from, int size) {
    BiFunction<V, V, @Nullable V> typed = (BiFunction<V, V, @Nullable V>) function;
    ByteWriter result = out;
    try {
      V before = codec.readValue(in.reset(old, at, length));
      V merged = typed.apply(before, codec.readValue(in.reset(update, from, size)));
      if (merged == null) {
        return null;
      }
      result.truncate(0);
      codec.writeValue(result, merged);
      return result;
    } finally { // Large values must not stay on the heap.
      in.reset(NOTHING, 0, 0);
      if (result.array().length > MOST_BYTES_KEPT) {
        out = new ByteWriter();
      }
    }
  }

  private static final class Addition extends Merger<Long> {
    private static final BiFunction<Long, Long, Long> SUM = Long::sum;

    Addition() {
      super(new EntryCodec<>(Codecs.LONG, Codecs.LONG), SUM);
    }

    @Override
    boolean isUsers() {
      return false;
    }

    @Override
    boolean tryMergeInPlace(byte[] old, int at, int length, byte[] update, int from, int size) {
      long sum = LittleEndian.getLong(old, at) + LittleEndian.getLong(update, from);
      LittleEndian.setLong(old, at, sum);
      return true;
    }
  }

  private static final class OfLongs<V> extends Merger<V> {
    OfLongs(EntryCodec<?, V> codec, Object function) {
      super(codec, function);
    }

    @Override
    @SuppressWarnings("unchecked") // The factory has checked the function's type.
    boolean tryMergeInPlace(byte[] old, int at, int length, byte[] update, int from, int size) {
      long first = LittleEndian.getLong(old, at);
      long second = LittleEndian.getLong(update, from);
      Long merged = ((BiFunction<Long, Long, @Nullable Long>) function).apply(first, second);
      if (merged == null) {
        return false;
      }
      LittleEndian.setLong(old, at, merged);
      return true;
    }
  }

  private static final class OfInts<V> extends Merger<V> {
    OfInts(EntryCodec<?, V> codec, Object function) {
      super(codec, function);
    }

    @Override
    @SuppressWarnings("unchecked") // The factory has checked the function's type.
    boolean tryMergeInPlace(byte[] old, int at, int length, byte[] update, int from, int size) {
      int first = LittleEndian.getInt(old, at);
      int second = LittleEndian.getInt(update, from);
      Integer merged =
          ((BiFunction<Integer, Integer, @Nullable Integer>) function).apply(first, second);
      if (merged == null) {
        return false;
      }
      LittleEndian.setInt(old, at, merged);
      return true;
    }
  }

  private static final class OfDoubles<V> extends Merger<V> {
    OfDoubles(EntryCodec<?, V> codec, Object function) {
      super(codec, function);
    }

    @Override
    @SuppressWarnings("unchecked") // The factory has checked the function's type.
    boolean tryMergeInPlace(byte[] old, int at, int length, byte[] update, int from, int size) {
      double first = Double.longBitsToDouble(LittleEndian.getLong(old, at));
      double second = Double.longBitsToDouble(LittleEndian.getLong(update, from));
      Double merged =
          ((BiFunction<Double, Double, @Nullable Double>) function).apply(first, second);
      if (merged == null) {
        return false;
      }
      LittleEndian.setLong(old, at, Double.doubleToLongBits(merged));
      return true;
    }
  }
}
