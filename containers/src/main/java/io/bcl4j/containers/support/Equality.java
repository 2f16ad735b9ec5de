package io.bcl4j.containers.support;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.nio.ByteBuffer;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Equality by encoded bytes, in terms of {@code equals} and {@code hashCode}.
 *
 * <p>Most values equal a copy of themselves, and so stand for themselves: they keep their own hash
 * code, and another set can be asked about them, as the contracts of {@code java.util} demand. One
 * that does not, such as an array or a record that holds one, is known by its bytes alone.
 */
public interface Equality {
  /**
   * Returns an object whose {@code equals} compares the bytes. Other types are left as they are.
   */
  @Nullable Object key(@Nullable Object value);

  /** Returns whether an object's own {@code equals} and {@code hashCode} will do. */
  boolean standsForItself(@Nullable Object value);

  /** Returns the equality of a codec's values. */
  static <T> Equality of(Codec<T> codec) {
    return new Equality() {
      private final boolean natural = isNatural(codec);

      @Override
      public @Nullable Object key(@Nullable Object value) {
        ByteWriter out = encode(value);
        return out == null ? value : ByteBuffer.wrap(out.array(), 0, out.size());
      }

      @Override
      public boolean standsForItself(@Nullable Object value) {
        ByteWriter out = encode(value);
        return out == null
            || codec.decode(new ByteReader().reset(out.array(), 0, out.size())).equals(value);
      }

      private @Nullable ByteWriter encode(@Nullable Object value) {
        if (natural || value == null) {
          return null;
        }
        try {
          @SuppressWarnings("unchecked") // The codec throws for another type.
          T typed = (T) value;
          ByteWriter out = new ByteWriter();
          out.write(codec, typed);
          return out;
        } catch (ClassCastException | NullPointerException notAValue) {
          return null;
        }
      }
    };
  }

  /** Returns whether {@code equals} is known to agree with a codec's bytes. */
  static boolean isNatural(Codec<?> codec) {
    return codec.equals(Codecs.STRING) || codec.equals(Codecs.LONG) || codec.equals(Codecs.INT);
  }

  /** Returns the equality of a map's entries. */
  static Equality ofEntries(Equality keys, Equality values) {
    return new Equality() {
      @Override
      public @Nullable Object key(@Nullable Object value) {
        return value instanceof Map.Entry<?, ?> entry
            ? new AbstractMap.SimpleImmutableEntry<@Nullable Object, @Nullable Object>(
                keys.key(entry.getKey()), values.key(entry.getValue()))
            : value;
      }

      @Override
      public boolean standsForItself(@Nullable Object value) {
        return !(value instanceof Map.Entry<?, ?> entry)
            || (keys.standsForItself(entry.getKey()) && values.standsForItself(entry.getValue()));
      }

      @Override
      public int hash(@Nullable Object value) {
        return value instanceof Map.Entry<?, ?> entry
            ? keys.hash(entry.getKey()) ^ values.hash(entry.getValue())
            : Objects.hashCode(value);
      }
    };
  }

  /** Returns a hash code that equal values share. */
  default int hash(@Nullable Object value) {
    return Objects.hashCode(standsForItself(value) ? value : key(value));
  }

  /** Returns the test for being equal to an object. */
  default Predicate<Object> sameAs(@Nullable Object value) {
    Object wanted = key(value);
    return other -> wanted != null && wanted.equals(key(other));
  }

  /**
   * Returns the test for being in a collection. It reads that at most once, and a set only if it
   * must.
   */
  default Predicate<Object> in(Collection<?> collection) {
    Objects.requireNonNull(collection);
    Set<@Nullable Object> keys = new HashSet<>();
    return value -> {
      if (collection instanceof Set<?> set && standsForItself(value)) {
        return set.contains(value);
      }
      if (keys.isEmpty()) {
        collection.forEach(member -> keys.add(key(member)));
        keys.add(null); // Marks an empty collection as read.
      }
      return keys.contains(key(value));
    };
  }

  /** Returns whether a collection has all that is wanted. It reads each at most once. */
  default boolean containsAll(Iterable<?> collection, Collection<?> wanted) {
    Set<@Nullable Object> missing = new HashSet<>();
    wanted.forEach(value -> missing.add(key(value)));
    for (Iterator<?> rest = collection.iterator(); !missing.isEmpty() && rest.hasNext(); ) {
      missing.remove(key(rest.next()));
    }
    return missing.isEmpty();
  }
}
