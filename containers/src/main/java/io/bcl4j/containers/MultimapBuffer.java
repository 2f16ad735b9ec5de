package io.bcl4j.containers;

import io.bcl4j.containers.table.EntryCodec;
import io.bcl4j.containers.table.TableWrites;

/**
 * The fast way to fill a {@link DMultimap}. It works as a {@link HashMapBuffer} does: one thread's
 * values for a key keep their order.
 *
 * @param <K> the key type
 * @param <V> the value type
 */
public final class MultimapBuffer<K, V> implements AutoCloseable {
  private final EntryCodec<K, V> codec;
  private final TableWrites writes;

  private MultimapBuffer(DMultimap<K, V> multimap) {
    this.codec = multimap.access.codec();
    this.writes = TableWrites.open(multimap.access, "MultimapBuffer");
  }

  /** Collective. Opens a buffer, as {@link HashMapBuffer#open(DHashMap)} does. */
  public static <K, V> MultimapBuffer<K, V> open(DMultimap<K, V> multimap) {
    return new MultimapBuffer<>(multimap);
  }

  /**
   * Appends a value to the key's list, by the next flush. A whole batch of them costs two round
   * trips.
   */
  public void put(K key, V value) {
    writes.append(codec, key, value);
  }

  /**
   * Collective. Returns when all values have been appended, as {@link HashMapBuffer#flush} does.
   */
  public void flush() {
    writes.flush();
  }

  /** Collective. Flushes and gives the multimap back, as {@link HashMapBuffer#close} does. */
  @Override
  public void close() {
    writes.close();
  }
}
