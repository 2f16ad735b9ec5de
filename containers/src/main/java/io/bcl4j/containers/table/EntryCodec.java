package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A map's two codecs. Each is called from a place of its own, where the JIT sees fewer kinds of
 * codec than inside {@link ByteWriter#write}, and so can inline it and do without boxes.
 *
 * @param <K> the key type
 * @param <V> the value type
 */
public record EntryCodec<K, V>(Codec<K> keys, int keyBytes, Codec<V> values, int valueBytes) {
  /** Pairs two codecs. */
  public EntryCodec(Codec<K> keys, Codec<V> values) {
    this(keys, keys.fixedSize(), values, values.fixedSize());
  }

  /**
   * Appends a key, and returns its length. For a wrong type the codec throws {@link
   * ClassCastException}, as {@code Map} allows.
   */
  @SuppressWarnings("unchecked")
  public int writeKey(ByteWriter out, @Nullable Object key) {
    int start = out.size();
    keys.encode((K) Objects.requireNonNull(key, "a container holds no null keys"), out);
    return checked(keys, keyBytes, out.size() - start);
  }

  /** Does for a value what {@link #writeKey} does. */
  @SuppressWarnings("unchecked")
  public int writeValue(ByteWriter out, @Nullable Object value) {
    int start = out.size();
    values.encode((V) Objects.requireNonNull(value, "a container holds no null values"), out);
    return checked(values, valueBytes, out.size() - start);
  }

  private static int checked(Codec<?> codec, int fixedSize, int length) {
    if (length != fixedSize && fixedSize != Codec.VARIABLE_SIZE) {
      throw wrongSize(codec, length);
    }
    return length;
  }

  private static IllegalStateException wrongSize(Codec<?> codec, int length) {
    return new IllegalStateException(
        "the codec %s wrote %s bytes, but its fixedSize() is %s"
            .formatted(codec.name(), length, codec.fixedSize()));
  }
}
