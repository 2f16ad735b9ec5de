package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A user's merge function, on encoded values. It is for one thread at a time. */
public final class Merger<V> {
  private final EntryCodec<?, V> codec;
  private final BiFunction<? super V, ? super V, ? extends @Nullable V> function;

  private final ByteReader in = new ByteReader();
  private final ByteWriter out = new ByteWriter();

  /** Merges the values of a codec. */
  public Merger(
      EntryCodec<?, V> codec, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    this.codec = codec;

    this.function = function;
  }

  /** Returns the same function, for another thread. */
  Merger<V> copy() {
    return new Merger<>(codec, function);
  }

  /**
   * Merges two values. Returns the result, good until the next call, or null if the key is to be
   * removed.
   */
  @Nullable ByteWriter merge(
      byte[] old, int at, int length, byte[] update, int updateAt, int updateLength) {
    V before = codec.values().decode(in.reset(old, at, length));
    V merged =
        function.apply(before, codec.values().decode(in.reset(update, updateAt, updateLength)));
    if (merged == null) {
      return null;
    }
    out.truncate(0);
    codec.writeValue(out, merged);
    return out;
  }
}
