package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Hashes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A map's operations on objects: it encodes them, runs a request, and decodes what that found.
 *
 * @param <K> the key type
 * @param <V> the value type
 */
public record TypedOps<K, V>(MapAccess access, Codec<K> keys, Codec<V> values) {
  /** Runs a request that may want the old value, and returns that or null. */
  public @Nullable V exchange(int kind, @Nullable Object key, @Nullable V value) {
    try (Workspace work = access.enter(kind == Request.GET ? MapAccess.READ : MapAccess.WRITE)) {
      return old(run(work, kind | Request.WANTS_OLD, key, value, null), work.in);
    }
  }

  /** Runs a request, and returns whether it has written or, if it only reads, has found its key. */
  public boolean test(
      int kind, @Nullable Object key, @Nullable V value, @Nullable Object expected) {
    try (Workspace work =
        access.enter(kind == Request.CONTAINS ? MapAccess.READ : MapAccess.WRITE)) {
      Request done = run(work, kind, key, value, expected);
      return kind == Request.CONTAINS ? done.found : done.applied;
    }
  }

  private Request run(
      Workspace work,
      int kind,
      @Nullable Object key,
      @Nullable V value,
      @Nullable Object expected) {
    ByteWriter out = work.out();
    int keyLength = write(out, keys, key);
    int valueLength = (kind & Request.STORES) == 0 ? 0 : write(out, values, value);
    int expectedLength = (kind & Request.IF_EQUAL) == 0 ? 0 : write(out, values, expected);
    return access
        .table()
        .run(work.request.set(kind, out.array(), 0, keyLength, valueLength, expectedLength), work);
  }

  /** For a wrong type the codec throws {@link ClassCastException}, as {@code Map} allows. */
  @SuppressWarnings("unchecked")
  private static <T> int write(ByteWriter out, Codec<T> codec, @Nullable Object value) {
    int start = out.size();
    out.write(codec, (T) Objects.requireNonNull(value, "a DHashMap holds no null keys or values"));
    return out.size() - start;
  }

  private @Nullable V old(Request done, ByteReader in) {
    return done.found ? values.decode(in.reset(done.old, 0, done.oldLength)) : null;
  }

  /** Reads, calls the function with no lock held, and writes if the key still has what was read. */
  public @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    try (Workspace work = access.enter(MapAccess.WRITE)) {
      Table table = access.table();
      Request request = run(work, Request.GET, key, null, null);
      work.watch(table, request.hash);
      while (true) {
        V value = function.apply(key, old(request, work.in));
        access.container().checkOpen();
        if ((value == null && !request.found)
            || table.run(writeIfUnchanged(work, value), work).applied) {
          return value;
        }
        if (work.watchedKeyWasWritten()) {
          throw new IllegalStateException("recursive update: the function has changed its own key");
        }
      }
    }
  }

  /**
   * Turns the request that has just found a value, or none, into the write that depends on that.
   */
  private Request writeIfUnchanged(Workspace work, @Nullable V value) {
    Request request = work.request;
    ByteWriter out = work.outAfter(request.keyLength);
    int valueLength = value == null ? 0 : write(out, values, value);
    int expectedLength = request.found ? request.oldLength : 0;
    out.writeBytes(request.old, 0, expectedLength);
    int kind =
        !request.found
            ? Request.PUT_IF_ABSENT
            : value == null ? Request.REMOVE_IF_EQUAL : Request.REPLACE_IF_EQUAL;
    return request.set(
        kind | Request.WANTS_OLD, out.array(), 0, request.keyLength, valueLength, expectedLength);
  }

  /** Returns the value of each key, or {@code absent}. */
  public List<@Nullable V> getAll(Collection<? extends K> wanted, @Nullable V absent) {
    List<@Nullable V> found = new ArrayList<>(wanted.size());
    Iterator<? extends K> rest = wanted.iterator();
    access.runAll(
        Request.GET,
        new MapAccess.Items() {
          @Override
          public boolean hasNext() {
            return rest.hasNext();
          }

          @Override
          public int writeNext(ByteWriter out) {
            return write(out, keys, rest.next());
          }

          @Override
          public void take(Request done, ByteReader in) {
            found.add(done.found ? old(done, in) : absent);
          }
        });
    return found;
  }

  /** Puts each entry. */
  public void putAll(Map<? extends K, ? extends V> entries) {
    Iterator<? extends Map.Entry<? extends K, ? extends V>> rest = entries.entrySet().iterator();
    access.runAll(
        Request.PUT,
        new MapAccess.Items() {
          @Override
          public boolean hasNext() {
            return rest.hasNext();
          }

          @Override
          public int writeNext(ByteWriter out) {
            Map.Entry<? extends K, ? extends V> entry = rest.next();
            int keyLength = write(out, keys, entry.getKey());
            write(out, values, entry.getValue());
            return keyLength;
          }
        });
  }

  /** Returns the member of the team that holds a key. */
  public int owner(K key) {
    ByteWriter out = new ByteWriter();
    int length = write(out, keys, key);
    return access.table().owner(Hashes.hash(out.array(), 0, length));
  }
}
