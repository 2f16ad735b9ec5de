package io.bcl4j.examples.sequence;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.List;

/** How the text of an input is stored, as told by its first bytes. */
enum Encoding {
  PLAIN,
  GZIP,
  UTF_16LE,
  UTF_16BE,
  UTF_32LE,
  UTF_32BE;

  /** How many bytes {@link #of} wants to see. */
  static final int HEAD_BYTES = 512;

  /** Downloads are sometimes packed twice. */
  private static final int MAX_GZIP_LAYERS = 4;

  private record Foreign(String magic, int offset, String what, String converter) {}

  private static final List<Foreign> FOREIGN =
      List.of(
          new Foreign("BZh", 0, "bzip2 data", "bzip2 -dc"),
          new Foreign("\3757zXZ\0", 0, "xz data", "xz -dc"),
          new Foreign("(\265/\375", 0, "Zstandard data", "zstd -dc"),
          new Foreign("P*M\30", 0, "Zstandard data", "zstd -dc"),
          new Foreign("\4\"M\30", 0, "LZ4 data", "lz4 -dc"),
          new Foreign("\37\235", 0, "data packed by compress", "gzip -dc"),
          new Foreign("PK\3\4", 0, "a zip archive", "unzip -p"),
          new Foreign("7z\274\257", 0, "a 7z archive", "7z e -so"),
          new Foreign("ustar\0", 257, "a tar archive", "tar -xOf"),
          new Foreign("ustar  \0", 257, "a tar archive", "tar -xOf"),
          new Foreign("BAM\1", 0, "a BAM file", "samtools fastq"),
          new Foreign("CRAM", 0, "a CRAM file", "samtools fastq"),
          new Foreign("@HD\tVN:", 0, "a SAM file", "samtools fastq"),
          new Foreign("@SQ\tSN:", 0, "a SAM file", "samtools fastq"),
          new Foreign("NCBI.sra", 0, "an SRA archive", "fastq-dump -Z"));

  /** Returns the encoding of an input that starts with these bytes, or refuses a foreign format. */
  static Encoding of(byte[] firstBytes) throws DamageException {
    String head = new String(firstBytes, ISO_8859_1);
    for (Foreign format : FOREIGN) {
      if (head.startsWith(format.magic(), format.offset())) {
        throw DamageException.atByte(
            0,
            "this is %s, not FASTA or FASTQ (plain or gzip). Convert it, or pipe it in, with: %s"
                .formatted(format.what(), format.converter()));
      }
    }
    if (head.startsWith("\37\213")) {
      return GZIP;
    }
    // Without a byte-order mark, the zeros around the first character show its width.
    String shape = shapeOf(firstBytes);
    if (head.startsWith("\377\376\0\0") || shape.equals("x000")) {
      return UTF_32LE;
    }
    if (head.startsWith("\0\0\376\377") || shape.equals("000x")) {
      return UTF_32BE;
    }
    if (head.startsWith("\377\376") || shape.startsWith("x0")) {
      return UTF_16LE;
    }
    if (head.startsWith("\376\377") || shape.startsWith("0x")) {
      return UTF_16BE;
    }
    return PLAIN;
  }

  private static String shapeOf(byte[] firstBytes) {
    StringBuilder shape = new StringBuilder();
    for (int i = 0; i < Math.min(firstBytes.length, Integer.BYTES); i++) {
      shape.append(firstBytes[i] == 0 ? '0' : 'x');
    }
    return shape.toString();
  }

  /**
   * The text of an input, with a byte for each ASCII character.
   *
   * @param packed whether it comes out of gzip data
   */
  record Decoded(InputStream text, boolean packed) {}

  static Decoded decode(InputStream stored) throws IOException {
    return decode(stored, 0);
  }

  private static Decoded decode(InputStream stored, int layers) throws IOException {
    byte[] head = stored.readNBytes(HEAD_BYTES);
    PushbackInputStream whole = new PushbackInputStream(stored, HEAD_BYTES);
    whole.unread(head);
    Encoding encoding = of(head);
    if (encoding == GZIP && layers < MAX_GZIP_LAYERS) {
      return decode(new GzipStream(whole), layers + 1);
    }
    InputStream text =
        switch (encoding) {
          case PLAIN, GZIP -> whole;
          case UTF_16LE -> new WideTextStream(whole, 2, LITTLE_ENDIAN);
          case UTF_16BE -> new WideTextStream(whole, 2, BIG_ENDIAN);
          case UTF_32LE -> new WideTextStream(whole, 4, LITTLE_ENDIAN);
          case UTF_32BE -> new WideTextStream(whole, 4, BIG_ENDIAN);
        };
    return new Decoded(text, layers > 0);
  }
}
