package io.bcl4j.examples.bfs;

import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * Gzip data that must end where its last member does. The JDK takes a damaged header of a later
 * member for the end of the data, which would lose edges in silence.
 */
final class WholeGzipStream extends GZIPInputStream {
  private static final int TRAILER_BYTES = 8;
  private static final String CUT = "the gzip data is cut short";

  private final Counted packed;
  private long givenToInflater;

  private WholeGzipStream(Counted packed) throws IOException {
    super(packed, 1 << 16);
    this.packed = packed;
  }

  static InputStream of(InputStream packed) throws IOException {
    try {
      return new WholeGzipStream(new Counted(packed));
    } catch (EOFException e) {
      throw new IOException(CUT, e);
    }
  }

  @Override
  protected void fill() throws IOException {
    super.fill();
    givenToInflater = packed.count;
  }

  @Override
  public int read(byte[] into, int from, int length) throws IOException {
    int count;
    try {
      count = super.read(into, from, length);
    } catch (EOFException e) {
      throw new IOException(CUT, e);
    } catch (ZipException e) {
      throw new IOException("the gzip data is damaged: " + e.getMessage(), e);
    }
    long memberEnd = givenToInflater - inf.getRemaining() + TRAILER_BYTES;
    if (count < 0 && packed.count > memberEnd) {
      throw new IOException("the gzip data is damaged from byte " + memberEnd + " on");
    }
    return count;
  }

  private static final class Counted extends FilterInputStream {
    long count;

    Counted(InputStream in) {
      super(in);
    }

    @Override
    public int read() throws IOException {
      int next = in.read();
      count += next < 0 ? 0 : 1;
      return next;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      int read = in.read(into, from, length);
      count += Math.max(read, 0);
      return read;
    }
  }
}
