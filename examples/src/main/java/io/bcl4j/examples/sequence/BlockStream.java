package io.bcl4j.examples.sequence;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;

/** An input stream that is defined by one method, and closes its source. */
abstract class BlockStream extends InputStream {
  private final Closeable source;

  BlockStream(Closeable source) {
    this.source = source;
  }

  /** Reads from one to {@code length} bytes and returns their number, or -1 at the end. */
  abstract int readSome(byte[] into, int from, int length) throws IOException;

  @Override
  public final int read(byte[] into, int from, int length) throws IOException {
    return length == 0 ? 0 : readSome(into, from, length);
  }

  @Override
  public final int read() throws IOException {
    byte[] one = new byte[1];
    return readSome(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
