package io.bcl4j.containers.table;

import io.bcl4j.containers.buffer.BufferedWrites;
import io.bcl4j.serialization.ByteWriter;
import org.jspecify.annotations.Nullable;

/** Encodes the writes of a map's, a set's or a multimap's buffer, as in {@link RequestLayout}. */
public final class TableWrites {
  private final BufferedWrites writes;
  private final Format format;
  private final boolean appends;

  private TableWrites(BufferedWrites writes, Format format, boolean appends) {
    this.writes = writes;
    this.format = format;
    this.appends = appends;
  }

  /** Collective. Opens a buffer on a map. {@code kind} names the class that users see. */
  public static TableWrites open(MapAccess map, String kind, @Nullable Merger<?> merger) {
    BufferedWrites writes =
        new BufferedWrites(
            map.container(),
            kind,
            "a " + kind + (merger != null && merger.isUsers() ? " with a function" : ""),
            (table, channel) -> {
              BufferApplier applier =
                  merger == null || merger.isUsers()
                      ? new MapApplier(
                          table, merger == null ? null : merger.copy(), channel::report)
                      : new LongMapApplier(table, channel::report);
              return new Combiner(table.format, merger, new TableProtocol(applier, channel));
            });
    return new TableWrites(writes, map.table().format, false);
  }

  /** Collective. Opens a buffer on a multimap. {@code kind} names the class that users see. */
  public static TableWrites open(ListAccess<?, ?> multimap, String kind) {
    BufferedWrites writes =
        new BufferedWrites(
            multimap.container(),
            kind,
            "a " + kind,
            (lists, channel) ->
                new TableProtocol(
                    new MultimapApplier(lists.singleThreaded(), channel::report), channel));
    return new TableWrites(writes, Format.VARIABLE, true);
  }

  /** Buffers the append of a value to a multimap's list. */
  public <K, V> void append(EntryCodec<K, V> codec, K key, V value) {
    write(MultimapApplier.APPEND, codec, key, value);
  }

  /** Buffers a {@link Request#PUT} or a {@link Request#MERGE}. */
  public <K, V> void write(int kind, EntryCodec<K, V> codec, K key, V value) {
    ByteWriter out = writes.begin();
    try {
      int start = RequestLayout.startWrite(format, kind, out);
      int keyLength = codec.writeKey(out, key);
      endWrite(out, start, keyLength, codec.writeValue(out, value));
    } catch (Throwable e) {
      writes.cancel(out);
      throw e;
    }
    writes.commit(out);
  }

  /** Buffers a {@link Request#PUT} or a {@link Request#ADD} on a map of {@code long}s. */
  public void write(int kind, long key, long value) {
    writes.write(kind, key, value);
  }

  /** Buffers a write whose key and value are encoded already. */
  void write(int kind, byte[] bytes, int key, int keyLength, int value, int valueLength) {
    ByteWriter out = writes.begin();
    try {
      int start = RequestLayout.startWrite(format, kind, out);
      out.writeBytes(bytes, key, keyLength);
      out.writeBytes(bytes, value, valueLength);
      Format.checkLimits(keyLength, valueLength);
      RequestLayout.endWrite(format, out, start, keyLength, valueLength);
    } catch (Throwable e) {
      writes.cancel(out);
      throw e;
    }
    writes.commit(out);
  }

  private void endWrite(ByteWriter out, int start, int keyLength, int valueLength) {
    if (appends) {
      ListAccess.checkLimit(valueLength);
    }
    Format.checkLimits(keyLength, valueLength);
    RequestLayout.endWrite(format, out, start, keyLength, valueLength);
  }

  /** Collective. Returns when all writes so far have been applied. */
  public void flush() {
    writes.flush();
  }

  /** Collective. Flushes, and gives the container back. */
  public void close() {
    writes.close();
  }
}
