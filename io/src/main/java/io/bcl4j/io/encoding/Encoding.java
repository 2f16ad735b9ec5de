package io.bcl4j.io.encoding;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells by an input's first bytes how its text is stored. */
public final class Encoding {
  /** How many bytes it wants to see. */
  public static final int HEAD_BYTES = 512;

  /** Downloads are sometimes packed twice. */
  private static final int MAX_LAYERS = 4;

  private record Foreign(String magic, int offset, String what, String converter) {}

  private static final List<Foreign> FOREIGN =
      List.of(
          new Foreign("\4\"M\30", 0, "LZ4 data", "lz4 -dc"),
          new Foreign("\37\235", 0, "data packed by compress", "gzip -dc"),
          new Foreign("PK\3\4", 0, "a zip archive", "unzip -p"),
          new Foreign("7z\274\257", 0, "a 7z archive", "7z e -so"),
          new Foreign("ustar\0", 257, "a tar archive", "tar -xOf"),
          new Foreign("ustar  \0", 257, "a tar archive", "tar -xOf"));

  /**
   * The text of an input, in UTF-8 or in a code page.
   *
   * @param packed whether it comes out of compressed data
   */
  public record Decoded(InputStream text, boolean packed) {}

  private Encoding() {}

  /**
   * Returns whether an input that starts like this is its own text, or refuses a foreign format.
   */
  public static boolean isPlain(byte[] firstBytes) throws IOException {
    String head = new String(firstBytes, ISO_8859_1);
    for (Foreign format : FOREIGN) {
      if (head.startsWith(format.magic(), format.offset())) {
        throw new DamageException(
            0,
            "this is %s, not text. Convert it, or pipe it in, with: %s"
                .formatted(format.what(), format.converter()));
      }
    }
    return Compression.ofData(head) == null && wideCharset(head) == null;
  }

  /** Without a byte-order mark, the zeros around the first character show its width. */
  private static @Nullable Charset wideCharset(String head) {
    StringBuilder marks = new StringBuilder();
    for (int i = 0; i < Math.min(head.length(), Integer.BYTES); i++) {
      marks.append(head.charAt(i) == 0 ? '0' : 'x');
    }
    String shape = marks.toString();
    if (head.startsWith("\377\376\0\0") || shape.equals("x000")) {
      return UTF_32LE;
    }
    if (head.startsWith("\0\0\376\377") || shape.equals("000x")) {
      return UTF_32BE;
    }
    if (head.startsWith("\377\376") || shape.startsWith("x0")) {
      return UTF_16LE;
    }
    return head.startsWith("\376\377") || shape.startsWith("0x") ? UTF_16BE : null;
  }

  /**
   * Unpacks and converts a stream as far as it needs that.
   *
   * @param charset that of text without a byte-order mark. For UTF-8, the content decides
   */
  public static Decoded decode(InputStream stored, Charset charset) throws IOException {
    return decode(stored, charset, 0);
  }

  private static Decoded decode(InputStream stored, Charset charset, int layers)
      throws IOException {
    byte[] firstBytes = stored.readNBytes(HEAD_BYTES);
    PushbackInputStream whole = new PushbackInputStream(stored, HEAD_BYTES);
    whole.unread(firstBytes);
    String head = new String(firstBytes, ISO_8859_1);
    Compression compression = isPlain(firstBytes) ? null : Compression.ofData(head);
    if (compression == null) {
      boolean marked =
          Stream.of("\357\273\277", "\377\376", "\376\377", "\0\0\376\377")
              .anyMatch(head::startsWith);
      Charset found = marked || charset.equals(UTF_8) ? wideCharset(head) : charset;
      return new Decoded(found == null ? whole : new ConvertedStream(whole, found), layers > 0);
    } else if (layers == MAX_LAYERS) {
      throw new DamageException(0, "it is compressed more than " + MAX_LAYERS + " times over");
    }
    return decode(compression.unpack(whole), charset, layers + 1);
  }
}
