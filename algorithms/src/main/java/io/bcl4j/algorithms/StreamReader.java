package io.bcl4j.algorithms;

import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.stream.Stream;

/** Reads a rank's own share from a stream, forwards, and notices if that has changed its length. */
final class StreamReader<T> implements Sequence.Transfer<Object[]> {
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
  public void move(Indices at, Object[] block) {
    for (int i = 0; i < at.count; i++) {
      for (; next <= at.get(i); next++) {
        checkEnd();
        block[i] = rest.next();
      }
    }
    checkEnd();
  }

  private void checkEnd() {
    if (rest.hasNext() == (next == end)) {
      throw new ConcurrentModificationException(
          "the number of entries has changed since their view was made");
    }
  }
}
