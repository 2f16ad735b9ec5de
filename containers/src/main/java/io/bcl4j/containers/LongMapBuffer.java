package io.bcl4j.containers;

import io.bcl4j.containers.table.Merger;
import io.bcl4j.containers.table.Request;
import io.bcl4j.containers.table.TableWrites;

/** The {@link HashMapBuffer} of a {@link DLongMap}. It allocates nothing for a write. */
public final class LongMapBuffer implements AutoCloseable {
  private final TableWrites writes;

  private LongMapBuffer(TableWrites writes) {
    this.writes = writes;
  }

  /**
   * Collective. Opens a buffer. Until it is closed, direct use of the map throws. It costs a few
   * collectives.
   *
   * @throws IllegalStateException if the map has an open buffer already
   */
  public static LongMapBuffer open(DLongMap map) {
    return new LongMapBuffer(TableWrites.open(map.access, "LongMapBuffer", Merger.addition()));
  }

  /** Sets the key's value, by the next flush. A whole batch of writes costs two round trips. */
  public void put(long key, long value) {
    writes.write(Request.PUT, key, value);
  }

  /**
   * Adds to the key's value, which starts at 0, by the next flush. A whole batch of writes costs
   * two round trips.
   */
  public void addTo(long key, long delta) {
    writes.write(Request.ADD, key, delta);
  }

  /**
   * Does {@link #addTo} for each key, in order. The array may be reused at once. A whole batch of
   * writes costs two round trips.
   */
  public void addToAll(long[] keys, long delta) {
    for (long key : keys) {
      addTo(key, delta);
    }
  }

  /** Collective. Returns when all writes have been applied, as {@link HashMapBuffer#flush} does. */
  public void flush() {
    writes.flush();
  }

  /**
   * Collective. Flushes, and gives the map back for direct use. Closing again does nothing. It
   * costs and throws what {@link #flush} does.
   */
  @Override
  public void close() {
    writes.close();
  }
}
