package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The steps of a map's operations on objects: it encodes them, runs the table's protocols, and
 * decodes what those found. The caller has entered the map, and passes its probe.
 *
 * @param <K> the key type
 * @param <V> the value type
 */
public final class TypedOps<K, V> {
  private final MapAccess access;
  private final Codec<K> keys;
  private final Codec<V> values;
  private final boolean longs;
  private final boolean boxedLongs;

  /** Works on the map behind {@code access}. */
  public TypedOps(MapAccess access, Codec<K> keys, Codec<V> values) {
    this.access = access;
    this.keys = keys;
    this.values = values;
    this.longs = access.table().format().isLongs();
    this.boxedLongs = keys.equals(Codecs.LONG) && values.equals(Codecs.LONG);
  }

  /** Returns whether keys and values are {@code Long}s, which need no encoding. */
  public boolean holdsLongs() {
    return boxedLongs;
  }

  /** Returns a key's value. */
  public @Nullable V get(Probe probe, @Nullable Object key) {
    if (boxedLongs && key instanceof Long number) {
      return boxed(probe, access.table().longs().get(probe, number, 0));
    }
    ByteWriter entry = encodeKey(probe, key);
    if (longs) {
      return decoded(probe, access.table().longs().get(probe, word(entry, 0), 0));
    }
    find(probe, entry);
    return found(probe);
  }

  /** Sets a key's value, and returns the one that it had. */
  public @Nullable V put(Probe probe, K key, V value) {
    if (boxedLongs && key instanceof Long number && value instanceof Long operand) {
      return boxed(probe, access.table().longs().update(probe, number, 0, operand));
    }
    ByteWriter entry = encodeKey(probe, key);
    if (longs) {
      entry.write(values, value);
      long old = access.table().longs().update(probe, word(entry, 0), 0, word(entry, 1));
      return decoded(probe, old);
    }
    write(probe, entry, value, WriteCondition.ALWAYS);
    return found(probe);
  }

  /** Returns the probe's writer, holding a key. */
  public ByteWriter encodeKey(Probe probe, @Nullable Object key) {
    ByteWriter entry = probe.out();
    writeUntyped(entry, keys, key);
    return entry;
  }

  /** For a wrong type the codec throws {@link ClassCastException}, as {@code Map} allows. */
  @SuppressWarnings("unchecked")
  public static <T> void writeUntyped(ByteWriter out, Codec<T> codec, @Nullable Object value) {
    out.write(codec, (T) Objects.requireNonNull(value, "a DHashMap holds no null keys or values"));
  }

  /** Looks an encoded key up, and returns whether it has a value. */
  public boolean find(Probe probe, ByteWriter key) {
    return access.table().chains().find(probe, hash(key, key.size()), key.array(), 0, key.size());
  }

  /** Comes before a user's function that must not change an encoded key. */
  public void watch(Probe probe, ByteWriter key) {
    long hash = hash(key, key.size());
    probe.watch(hash, access.table().chains().shard(hash));
  }

  /** Appends the value to the key that {@code entry} holds, and puts the two. */
  public boolean write(Probe probe, ByteWriter entry, V value, WriteCondition when) {
    int keyLength = entry.size();
    entry.write(values, value);
    long hash = hash(entry, keyLength);
    return access
        .table()
        .updates()
        .put(probe, hash, entry.array(), 0, keyLength, entry.size(), when);
  }

  /** Removes an encoded key if the condition holds, and returns whether it did. */
  public boolean delete(Probe probe, ByteWriter key, WriteCondition when) {
    long hash = hash(key, key.size());
    return access.table().updates().remove(probe, hash, key.array(), 0, key.size(), when);
  }

  /** Returns the member of the team that holds a key. */
  public int owner(K key) {
    ByteWriter out = new ByteWriter();
    out.write(keys, key);
    return Table.owner(hash(out, out.size()), access.container().team().size());
  }

  /** Ends an operation with the value that the key had. */
  public @Nullable V found(Probe probe) {
    return probe.found() ? decodeFound(probe) : null;
  }

  /**
   * Returns the value that was found, and makes it the one that {@link WriteCondition#UNCHANGED}
   * expects.
   */
  public V expectFound(Probe probe) {
    probe.expect().writeBytes(access.table().values(probe), probe.valueAt(), probe.valueLength());
    return decodeFound(probe);
  }

  private V decodeFound(Probe probe) {
    byte[] bytes = access.table().values(probe);
    return values.decode(probe.in.reset(bytes, probe.valueAt(), probe.valueLength()));
  }

  @SuppressWarnings("unchecked") // The values' codec is that of Long.
  private @Nullable V boxed(Probe probe, long value) {
    return probe.found() ? (V) Long.valueOf(value) : null;
  }

  private @Nullable V decoded(Probe probe, long value) {
    return probe.found()
        ? values.decode(probe.in.reset(probe.longEntry(value, 0), 0, Long.BYTES))
        : null;
  }

  private static long hash(ByteWriter entry, int keyLength) {
    return Hashes.hash(entry.array(), 0, keyLength);
  }

  private static long word(ByteWriter entry, int index) {
    return LittleEndian.getLong(entry.array(), index * Long.BYTES);
  }
}
