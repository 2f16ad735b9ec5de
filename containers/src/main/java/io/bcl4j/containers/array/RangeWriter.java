package io.bcl4j.containers.array;

import io.bcl4j.containers.support.Elements;
import io.bcl4j.containers.support.Encoded;
import java.lang.foreign.MemorySegment;

/** Writes encoded elements to consecutive indices, a batch at a time. */
final class RangeWriter implements StoredCells.Sink<RuntimeException> {
  private final Shares shares;
  private final Encoded batch = new Encoded();
  private long next;

  RangeWriter(Shares shares, long from) {
    this.shares = shares;
    this.next = from;
  }

  @Override
  public void accept(byte[] bytes, int at, int length) {
    batch.add(bytes, at, length);
    flushIfFull();
  }

  <T> void add(Elements<T> elements, T element) {
    batch.add(elements, element);
    flushIfFull();
  }

  private void flushIfFull() {
    if (batch.isFull()) {
      flush();
    }
  }

  /** Writes what is left. */
  void flush() {
    long from = next;
    if (shares.elements.inline()) {
      Ranges.move(shares, true, from, batch.size(), MemorySegment.ofArray(batch.array()));
    } else {
      StoredCells.write(shares, i -> from + i, batch);
    }
    next += batch.size();
    batch.clear();
  }
}
