package io.bcl4j.containers.support;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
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
 * <p>Most values equal a copy of themselves, and so stand for themselves: then the contracts of
 * {@code java.util} hold as they are. One that does not, such as an array or a record that holds
 * one, is represented by its bytes.
 */
@FunctionalInterface
public interface Equality {
  /** Returns what represents an object. One of another type, and null, stand for themselves. */
  @Nullable Object key(@Nullable Object value);

  /** Returns the equality of a codec's values. */
  static <T> Equality of(Codec<T> codec) {
    return value -> {
      if (value == null
          || value instanceof String
          || value instanceof Long
          || value instanceof Integer) {
        return value;
      }
      ByteWriter out = new ByteWriter();
      try {
        @SuppressWarnings("unchecked") // The codec throws for another type.
        T typed = (T) value;
        out.write(codec, typed);
      } catch (ClassCastException | NullPointerException notAValue) {
        return value;
      }
      T copy = codec.decode(new ByteReader().reset(out.array(), 0, out.size()));
      return copy.equals(value) ? value : ByteBuffer.wrap(out.array(), 0, out.size());
    };
  }

  /** Returns the equality of a map's entries. */
  static Equality ofEntries(Equality keys, Equality values) {
    return value ->
        value instanceof Map.Entry<?, ?> entry
                && !(keys.standsForItself(entry.getKey())
                    && values.standsForItself(entry.getValue()))
            ? new AbstractMap.SimpleImmutableEntry<@Nullable Object, @Nullable Object>(
                keys.key(entry.getKey()), values.key(entry.getValue()))
            : value;
  }

  /** Returns whether an object's own {@code equals} will do. */
  @SuppressWarnings("ReferenceEquality")
  default boolean standsForItself(@Nullable Object value) {
    return key(value) == value;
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
