package io.bcl4j.io.encoding;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongConsumer;

/** An input stream that is defined by one method, and closes its source. */
public abstract class BlockStream extends InputStream {
  private final Closeable source;

  /** Takes what {@link #close} closes. */
  protected BlockStream(Closeable source) {
    this.source = source;
  }

  /** Reads from one to {@code length} bytes and returns their number, or -1 at the end. */
  protected abstract int readSome(byte[] into, int from, int length) throws IOException;

  /** Returns a stream that tells how many bytes each read gets, and leaves its source open. */
  public static InputStream counting(InputStream source, LongConsumer bytes) {
    return new BlockStream(() -> {}) {
      @Override
      protected int readSome(byte[] into, int from, int length) throws IOException {
        int count = source.read(into, from, length);
        bytes.accept(Math.max(0, count));
        return count;
      }
    };
  }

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
