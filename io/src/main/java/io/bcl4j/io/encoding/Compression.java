package io.bcl4j.io.encoding;

import com.github.luben.zstd.ZstdInputStream;
import com.github.luben.zstd.ZstdOutputStream;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Objects;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZInputStream;
import org.tukaani.xz.XZOutputStream;

/** The compressed formats. In each of them, streams that are joined make one file. */
public enum Compression {
  GZIP("gzip", ".gz", "the JDK"),
  BZIP2("bzip2", ".bz2", "org.apache.commons:commons-compress"),
  XZ("xz", ".xz", "org.tukaani:xz"),
  ZSTANDARD("Zstandard", ".zst", "com.github.luben:zstd-jni");

  private final String title;
  private final String suffix;
  private final String library;

  Compression(String title, String suffix, String library) {
    this.title = title;
    this.suffix = suffix;
    this.library = library;
  }

  /** Takes the first bytes as Latin-1. */
  static @Nullable Compression ofData(String head) {
    if (head.startsWith("\37\213")) {
      return GZIP;
    } else if (head.startsWith("BZh")
        && (head.startsWith("1AY&SY", 4) || head.startsWith("\27rE8P\220", 4))) {
      return BZIP2;
    } else if (head.startsWith("\3757zXZ\0")) {
      return XZ;
    }
    return head.startsWith("(\265/\375") || head.startsWith("*M\30", 1) ? ZSTANDARD : null;
  }

  /** Returns the format that a file's name asks for, or null. */
  public static @Nullable Compression ofName(String name) {
    for (Compression each : values()) {
      if (name.endsWith(each.suffix)) {
        return each;
      }
    }
    return null;
  }

  /** Returns a whole stream with the first bytes of a text. */
  public byte[] pack(byte[] text, int length) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (this) {
          case GZIP -> new QuickGzip(packed);
          case BZIP2 -> Bzip2.writer(packed);
          case XZ -> Xz.writer(packed);
          case ZSTANDARD -> Zstandard.writer(packed);
        }) {
      out.write(text, 0, length);
    } catch (LinkageError e) {
      throw missing(e);
    }
    return packed.toByteArray();
  }

  InputStream unpack(InputStream packed) {
    return this == GZIP ? new GzipStream(packed, true) : new Unpacked(packed);
  }

  private IOException missing(LinkageError cause) {
    return new IOException("%s needs the library %s (%s)".formatted(title, library, cause), cause);
  }

  /** A library's stream, whose complaints get a place and the name of the format. */
  private final class Unpacked extends BlockStream {
    private final InputStream counted;
    private @Nullable InputStream text;
    private long offset;

    Unpacked(InputStream packed) {
      super(packed);
      this.counted = counting(packed, bytes -> offset += bytes);
    }

    @Override
    protected int readSome(byte[] into, int from, int length) throws IOException {
      try {
        if (text == null) {
          InputStream buffered = new BufferedInputStream(counted);
          text =
              Compression.this == BZIP2
                  ? Bzip2.reader(buffered)
                  : Compression.this == XZ ? Xz.reader(buffered) : Zstandard.reader(buffered);
        }
        return text.read(into, from, length);
      } catch (DamageException ofAnOuterLayer) {
        throw ofAnOuterLayer;
      } catch (IOException | RuntimeException e) {
        throw new DamageException(
            offset,
            "the %s data before this place is corrupt or cut short (%s)"
                .formatted(title, Objects.requireNonNullElse(e.getMessage(), "it ends early")));
      } catch (LinkageError e) {
        throw missing(e);
      }
    }

    @Override
    public void close() throws IOException {
      try (InputStream _ = text) {
        super.close();
      }
    }
  }

  private static final class QuickGzip extends GZIPOutputStream {
    QuickGzip(OutputStream packed) throws IOException {
      super(packed, 1 << 16);
      def.setLevel(Deflater.BEST_SPEED);
    }
  }

  // The libraries are optional, so each is named only in a class of its own.

  private static final class Bzip2 {
    static InputStream reader(InputStream packed) throws IOException {
      return new BZip2CompressorInputStream(packed, true);
    }

    static OutputStream writer(OutputStream packed) throws IOException {
      return new BZip2CompressorOutputStream(packed);
    }
  }

  private static final class Xz {
    static InputStream reader(InputStream packed) throws IOException {
      return new XZInputStream(packed);
    }

    static OutputStream writer(OutputStream packed) throws IOException {
      return new XZOutputStream(packed, new LZMA2Options(0));
    }
  }

  private static final class Zstandard {
    /** What {@code zstd --long} can ask for. */
    private static final int LARGEST_WINDOW_BITS = 31;

    /** The JDK warns if it loads native code unasked, so then the command is tried first. */
    static InputStream reader(InputStream packed) throws IOException {
      InputStream command =
          ZstdInputStream.class.getModule().isNativeAccessEnabled()
              ? null
              : CommandStream.tryStart(packed, "zstd", "-dcq", "--long=" + LARGEST_WINDOW_BITS);
      return command != null
          ? command
          : new ZstdInputStream(packed).setLongMax(LARGEST_WINDOW_BITS);
    }

    static OutputStream writer(OutputStream packed) throws IOException {
      return new ZstdOutputStream(packed).setChecksum(true);
    }
  }
}
