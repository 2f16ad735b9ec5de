package io.bcl4j.serialization;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Text as WTF-8: UTF-8, except that an unpaired surrogate is encoded like any other code point.
 * Java's own encoder turns it into '?', which would make different keys collide.
 */
final class Wtf8 {
  private static final char REPLACEMENT = 0xFFFD;

  private Wtf8() {}

  /** Appends the length in bytes and the text. */
  static void write(String text, ByteWriter out) {
    int start = out.size();
    if (!writeIfAscii(text, out)) {
      out.truncate(start);
      writeCodePoints(text, out);
    }
  }

  private static boolean writeIfAscii(String text, ByteWriter out) {
    int length = text.length();
    out.writeLength(length);
    int at = out.claim(length);
    byte[] bytes = out.array();
    for (int i = 0; i < length; i++) {
      char c = text.charAt(i);
      if (c >= 0x80) {
        return false;
      }
      bytes[at + i] = (byte) c;
    }
    return true;
  }

  private static void writeCodePoints(String text, ByteWriter out) {
    int length = encodedLength(text);
    out.writeLength(length);
    int at = out.claim(length);
    byte[] bytes = out.array();
    for (int i = 0; i < text.length(); ) {
      int codePoint = text.codePointAt(i);
      i += Character.charCount(codePoint);
      at = put(codePoint, bytes, at);
    }
  }

  private static int encodedLength(String text) {
    long length = 0;
    for (int i = 0; i < text.length(); ) {
      int codePoint = text.codePointAt(i);
      i += Character.charCount(codePoint);
      length += width(codePoint);
    }
    if (length > Integer.MAX_VALUE) {
      throw ByteWriter.tooLarge(length);
    }
    return (int) length;
  }

  private static int width(int codePoint) {
    return codePoint < 0x80 ? 1 : codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4;
  }

  /** Stores one code point, and returns the offset after it. */
  private static int put(int codePoint, byte[] bytes, int at) {
    int width = width(codePoint);
    int rest = codePoint;
    for (int i = width - 1; i > 0; i--) {
      bytes[at + i] = (byte) (0x80 | (rest & 0x3F));
      rest >>>= 6;
    }
    int leadingOnes = width == 1 ? 0 : 0xFF00 >>> width;
    bytes[at] = (byte) (leadingOnes | rest);
    return at + width;
  }

  /** Decodes the bytes of a text, and refuses any that {@link #write} does not produce. */
  static String decode(byte[] bytes, int offset, int length) {
    // Java's decoder is the fastest, and leaves a mark wherever the bytes are not plain UTF-8.
    String text = new String(bytes, offset, length, UTF_8);
    return text.indexOf(REPLACEMENT) < 0 ? text : decodeCodePoints(bytes, offset, length);
  }

  private static String decodeCodePoints(byte[] bytes, int offset, int length) {
    StringBuilder text = new StringBuilder(length);
    int previous = 0;
    for (int at = offset; at < offset + length; at += width(previous)) {
      int codePoint = get(bytes, at, offset + length);
      if (codePoint < 0 || isSurrogatePair(previous, codePoint)) {
        throw ByteReader.malformed("a string is not UTF-8 at its byte " + (at - offset));
      }
      text.appendCodePoint(codePoint);
      previous = codePoint;
    }
    return text.toString();
  }

  /** Returns the code point whose shortest encoding starts at {@code at}, or -1. */
  private static int get(byte[] bytes, int at, int end) {
    byte first = bytes[at];
    if (first >= 0) {
      return first;
    }
    int width = Integer.numberOfLeadingZeros(~first << 24);
    if (width < 2 || width > 4 || width > end - at) {
      return -1;
    }
    int codePoint = first & (0x7F >>> width);
    for (int i = 1; i < width; i++) {
      if ((bytes[at + i] & 0xC0) != 0x80) {
        return -1;
      }
      codePoint = (codePoint << 6) | (bytes[at + i] & 0x3F);
    }
    return width(codePoint) == width && Character.isValidCodePoint(codePoint) ? codePoint : -1;
  }

  /** Such a pair has one encoding only: the four bytes of the code point that it stands for. */
  private static boolean isSurrogatePair(int first, int second) {
    return Character.isBmpCodePoint(first | second)
        && Character.isSurrogatePair((char) first, (char) second);
  }
}
