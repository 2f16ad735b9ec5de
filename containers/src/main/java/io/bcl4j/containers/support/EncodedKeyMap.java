package io.bcl4j.containers.support;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A map on the heap whose keys are compared by an {@link Equality}. It keeps their order. */
public final class EncodedKeyMap<K, V> extends AbstractMap<K, V> {
  private final Equality keys;
  private final Map<@Nullable Object, Entry<K, V>> entries = new LinkedHashMap<>();

  /** Makes an empty map. */
  public EncodedKeyMap(Equality keys) {
    this.keys = keys;
  }

  @Override
  public @Nullable V get(@Nullable Object key) {
    return valueOf(entries.get(keys.key(key)));
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    return entries.containsKey(keys.key(key));
  }

  @Override
  public @Nullable V put(K key, V value) {
    return valueOf(entries.put(keys.key(key), new SimpleEntry<>(key, value)));
  }

  @Override
  public @Nullable V remove(@Nullable Object key) {
    return valueOf(entries.remove(keys.key(key)));
  }

  private @Nullable V valueOf(@Nullable Entry<K, V> entry) {
    return entry == null ? null : entry.getValue();
  }

  @Override
  public Set<K> keySet() {
    Set<K> plain = super.keySet();
    return new AbstractSet<>() {
      @Override
      public Iterator<K> iterator() {
        return plain.iterator();
      }

      @Override
      public int size() {
        return entries.size();
      }

      @Override
      public boolean contains(@Nullable Object key) {
        return containsKey(key);
      }

      @Override
      public boolean remove(@Nullable Object key) {
        return entries.remove(keys.key(key)) != null;
      }
    };
  }

  @Override
  public Set<Entry<K, V>> entrySet() {
    return new AbstractSet<>() {
      @Override
      public boolean contains(@Nullable Object other) {
        return other instanceof Entry<?, ?> entry
            && entry.getValue() != null
            && Objects.deepEquals(get(entry.getKey()), entry.getValue());
      }

      @Override
      public Iterator<Entry<K, V>> iterator() {
        return entries.values().iterator();
      }

      @Override
      public int size() {
        return entries.size();
      }
    };
  }
}
