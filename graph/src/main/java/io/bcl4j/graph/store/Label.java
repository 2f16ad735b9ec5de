package io.bcl4j.graph.store;

/**
 * Encodes a vertex's label, which is its id or its name, as words that {@code Arrays.compare} puts
 * in the labels' natural order. An id is one word.
 *
 * <p>A name has eight bytes in each word, the first one highest, and is padded with zeros. The sign
 * bit is flipped, since words are compared as signed numbers. An ASCII character takes one byte,
 * and any other UTF-16 unit takes three, so the order is that of {@link String#compareTo}, which
 * UTF-8 would not give.
 */
final class Label {
  /** A byte holds the character plus 1, so that no character looks like padding. */
  private static final int ONE_BYTE_BELOW = 0x7F;

  private static final int LONG_FORM = 0x80;

  private Label() {}

  static long[] of(String name) {
    long bytes = 0;
    for (int i = 0; i < name.length(); i++) {
      bytes += name.charAt(i) < ONE_BYTE_BELOW ? 1 : 3;
    }
    long[] words = new long[(int) Math.ceilDiv(bytes, Long.BYTES)];
    long at = 0;
    for (int i = 0; i < name.length(); i++) {
      char unit = name.charAt(i);
      if (unit < ONE_BYTE_BELOW) {
        put(words, at++, unit + 1);
      } else {
        put(words, at++, LONG_FORM);
        put(words, at++, unit >>> Byte.SIZE);
        put(words, at++, unit & 0xFF);
      }
    }
    for (int i = 0; i < words.length; i++) {
      words[i] ^= Long.MIN_VALUE;
    }
    return words;
  }

  static String nameOf(long[] words) {
    StringBuilder name = new StringBuilder();
    for (long at = 0; at < (long) words.length * Long.BYTES && get(words, at) != 0; at++) {
      if (get(words, at) == LONG_FORM) {
        name.append((char) (get(words, at + 1) << Byte.SIZE | get(words, at + 2)));
        at += 2;
      } else {
        name.append((char) (get(words, at) - 1));
      }
    }
    return name.toString();
  }

  private static void put(long[] words, long at, int value) {
    words[(int) (at / Long.BYTES)] |= (long) value << shiftOf(at);
  }

  private static int get(long[] words, long at) {
    return (int) ((words[(int) (at / Long.BYTES)] ^ Long.MIN_VALUE) >>> shiftOf(at)) & 0xFF;
  }

  private static int shiftOf(long at) {
    return (int) (Long.BYTES - 1 - at % Long.BYTES) * Byte.SIZE;
  }
}
