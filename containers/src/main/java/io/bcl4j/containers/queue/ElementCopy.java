package io.bcl4j.containers.queue;

import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Spill;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/**
 * A copy of a queue's encoded elements. It is filled first, and then read. The last chunk stays on
 * the heap, so a small copy needs no global memory. The chunks before it lie in this rank's global
 * memory, or on the heap too if there is no room.
 */
final class ElementCopy implements Contents.Collector, AutoCloseable {
  private static final int CHUNK_BYTES = 1 << 20;

  private final Spill spilled;
  private final Deque<byte[]> onHeap = new ArrayDeque<>();
  private final ByteWriter last = new ByteWriter();
  private final ByteReader in = new ByteReader();
  private long size;

  ElementCopy(Team team) {
    this.spilled = new Spill(team, "a copy of a queue");
  }

  @Override
  public void restart() {
    spilled.close();
    onHeap.clear();
    last.truncate(0);
    size = 0;
  }

  @Override
  public boolean add(byte[] element) {
    if (last.size() >= CHUNK_BYTES) {
      if (!onHeap.isEmpty() || !trySpill()) {
        onHeap.add(last.toByteArray());
      }
      last.truncate(0);
    }
    last.write(Codecs.BYTES, element);
    size++;
    return true;
  }

  private boolean trySpill() {
    try {
      spilled.add(last.array(), 0, last.size());
      return true;
    } catch (OutOfGlobalMemoryException _) {
      return false;
    }
  }

  /** Returns how many elements were added. */
  long size() {
    return size;
  }

  /** Returns whether a part of the copy lies in global memory. */
  synchronized boolean isSpilled() {
    return spilled.size() > 0;
  }

  /** Passes on all elements, and keeps them. None has been taken yet. */
  void forEach(Consumer<byte[]> action) {
    Spill.Visitor elements =
        (chunk, length) -> {
          for (ByteReader each = new ByteReader().reset(chunk, 0, length); each.remaining() > 0; ) {
            action.accept(each.read(Codecs.BYTES));
          }
        };
    spilled.forEach(elements);
    onHeap.forEach(chunk -> elements.visit(chunk, chunk.length));
    elements.visit(last.array(), last.size());
  }

  /** Returns whether {@link #take} has to fetch another chunk. */
  boolean needsChunk() {
    return in.remaining() == 0;
  }

  /** Takes the oldest element. There must be one. */
  byte[] take() {
    if (needsChunk()) {
      fetchChunk();
    }
    return in.read(Codecs.BYTES);
  }

  private synchronized void fetchChunk() {
    if (isSpilled()) {
      byte[] chunk = new byte[spilled.nextLength()];
      spilled.take(chunk, 0);
      in.reset(chunk, 0, chunk.length);
    } else if (!onHeap.isEmpty()) {
      byte[] chunk = onHeap.remove();
      in.reset(chunk, 0, chunk.length);
    } else {
      in.reset(last.array(), 0, last.size());
    }
  }

  /** Frees the global memory. Any thread may call it. */
  @Override
  public synchronized void close() {
    spilled.close();
  }
}
