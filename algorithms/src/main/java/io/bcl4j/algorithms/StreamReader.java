package io.bcl4j.algorithms;

import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.stream.Stream;

/** Reads a rank's own share from a stream, forwards, and notices if that has changed its length. */
final class StreamReader<T> implements Sequence.Transfer<LazyBlock> {
  private final Iterator<? extends T> rest;
  private final long end;
  private long next;

  StreamReader(Stream<? extends T> share, long first, long count) {
    this.rest = share.iterator();
    this.next = first;
    this.end = first + count;
    checkEnd();
  }

  @Override
  public void move(Indices at, LazyBlock block) {
    int[] taken = {0};
    block.fill(() -> skipTo(at.get(taken[0]++)));
  }

  private Object skipTo(long index) {
    while (true) {
      Object element = rest.next();
      next++;
      checkEnd();
      if (next > index) {
        return element;
      }
    }
  }

  private void checkEnd() {
    if (rest.hasNext() == (next == end)) {
      throw new ConcurrentModificationException(
          "the number of entries has changed since their view was made");
    }
  }
}
