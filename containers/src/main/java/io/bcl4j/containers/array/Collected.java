package io.bcl4j.containers.array;

import io.bcl4j.containers.support.Elements;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Spill;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.util.stream.Stream;

/**
 * One rank's encoded elements, while it is not known how many there are. They wait in global
 * memory, so that they need no room on the heap. One of variable size follows its length.
 */
public final class Collected<T> implements AutoCloseable {
  private static final int CHUNK_BYTES = 250 << 10;

  private final Elements<T> elements;
  private final Spill spill;
  private final ByteWriter chunk = new ByteWriter();
  private long count;

  /** Starts with none. */
  public Collected(Team team, Elements<T> elements) {
    this.spill = new Spill(team, "a DArray");
    this.elements = elements;
  }

  /** Takes all elements of a stream, and closes it. */
  public void addAll(Stream<? extends T> stream) {
    try (stream) {
      stream.sequential().forEach(this::add);
    }
    endChunk();
  }

  private void add(T element) {
    if (elements.inline()) {
      elements.encode(element, chunk);
    } else {
      int start = chunk.size();
      chunk.writeInt(0);
      int length = elements.encode(element, chunk);
      LittleEndian.setInt(chunk.array(), start, length);
    }
    count++;
    if (chunk.size() >= CHUNK_BYTES) {
      endChunk();
    }
  }

  private void endChunk() {
    spill.add(chunk.array(), 0, chunk.size());
    chunk.truncate(0);
  }

  /** Returns their number. */
  public long count() {
    return count;
  }

  /** Moves them into this rank's part of an array, which is as long. */
  public void moveTo(Shares shares) {
    long first = count == 0 ? 0 : shares.ownIndex(0);
    if (elements.inline()) {
      long[] next = {first};
      spill.drain(
          (bytes, length) -> {
            int items = length / elements.slotBytes();
            Ranges.move(shares, true, next[0], items, MemorySegment.ofArray(bytes));
            next[0] += items;
          });
      return;
    }
    RangeWriter range = new RangeWriter(shares, first);
    spill.drain((bytes, length) -> addEach(bytes, length, range));
    range.flush();
  }

  private static void addEach(byte[] bytes, int end, RangeWriter range) {
    for (int at = 0; at < end; ) {
      int length = LittleEndian.getInt(bytes, at);
      range.accept(bytes, at + Integer.BYTES, length);
      at += Integer.BYTES + length;
    }
  }

  @Override
  public void close() {
    spill.close();
  }
}
