package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteReader;
import java.util.Iterator;
import java.util.NoSuchElementException;

/** Decodes the values of a multimap's list one at a time. It asks for a chunk when it needs it. */
final class ListValues<V> implements Iterator<V> {
  private final EntryCodec<?, V> codec;
  private final Iterator<byte[]> chunks;
  private final ByteReader in = new ByteReader();
  private long left;

  ListValues(EntryCodec<?, V> codec, long count, Iterator<byte[]> chunks) {
    this.codec = codec;
    this.left = count;
    this.chunks = chunks;
  }

  @Override
  public boolean hasNext() {
    return left > 0;
  }

  @Override
  public V next() {
    if (left == 0) {
      throw new NoSuchElementException();
    }
    while (in.remaining() == 0 && chunks.hasNext()) { // Values may take no bytes at all.
      byte[] chunk = chunks.next();
      in.reset(chunk, 0, chunk.length);
    }
    left--;
    return codec.readValue(in);
  }
}
