package io.bcl4j.algorithms.sort;

import io.bcl4j.containers.bulk.EncodedArray.Sink;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Spill;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.LittleEndian;
import org.jspecify.annotations.Nullable;

/**
 * A queue of items in global memory. It is first filled and then read, which frees it. In a chunk,
 * an item of variable size follows its length.
 */
final class Items implements Sink, AutoCloseable {
  static final int CHUNK_BYTES = 32 << 10;

  private static final byte[] NOTHING = {};

  private final Spill spill;
  private final int itemBytes;
  private @Nullable ByteWriter unfinished;
  private long count;

  // The chunk that is being read, and its current item.
  byte[] bytes = NOTHING;
  int at;
  int length;
  private int end;

  Items(Team team, int itemBytes) {
    this.spill = new Spill(team, "a sort");
    this.itemBytes = itemBytes;
  }

  /** Appends an item to a chunk. */
  static void write(int itemBytes, byte[] item, int from, int size, ByteWriter chunk) {
    if (itemBytes == Codec.VARIABLE_SIZE) {
      chunk.writeInt(size);
    }
    chunk.writeBytes(item, from, size);
  }

  /** Appends whole items that {@link #write} has encoded. They are not counted. */
  void addChunk(byte[] chunk, int from, int to) {
    spill.add(chunk, from, to - from);
  }

  @Override
  public void accept(byte[] item, int from, int size) {
    ByteWriter chunk = unfinished == null ? new ByteWriter() : unfinished;
    unfinished = chunk;
    write(itemBytes, item, from, size, chunk);
    count++;
    if (chunk.size() >= CHUNK_BYTES) {
      addChunk(chunk.array(), 0, chunk.size());
      chunk.truncate(0);
    }
  }

  /** Follows the last {@link #accept}. */
  void finish() {
    if (unfinished != null) {
      addChunk(unfinished.array(), 0, unfinished.size());
      unfinished = null;
    }
  }

  /** Returns how many items have been accepted. */
  long count() {
    return count;
  }

  /** Moves on to the next item, and returns whether there is one. */
  boolean next() {
    at += length;
    if (at == end && !nextChunk()) {
      return false;
    }
    if (itemBytes == Codec.VARIABLE_SIZE) {
      length = LittleEndian.getInt(bytes, at);
      at += Integer.BYTES;
    } else {
      length = itemBytes;
    }
    return true;
  }

  private boolean nextChunk() {
    end = spill.nextLength();
    at = 0;
    length = 0;
    if (end == 0) {
      bytes = NOTHING;
      return false;
    }
    bytes = bytes.length < end ? new byte[end + CHUNK_BYTES / 8] : bytes;
    spill.take(bytes, 0);
    return true;
  }

  /** Passes on all items that are left. */
  void drain(Sink sink) {
    while (next()) {
      sink.accept(bytes, at, length);
    }
  }

  @Override
  public void close() {
    spill.close();
  }
}
