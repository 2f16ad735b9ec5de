package io.bcl4j.examples.sequence;

import io.bcl4j.serialization.LittleEndian;

/** Finds the end of a run of like characters, testing eight bytes in each step. */
final class Runs {
  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final long TOP_BITS = EACH_BYTE << 7;
  private static final int LOWER_CASE_BIT = 0x20;

  private Runs() {}

  /** Returns the first index that holds no ASCII letter, or {@code to}. */
  static int endOfLetters(byte[] text, int from, int to) {
    return endOfRange(text, from, to, LOWER_CASE_BIT, 'a', 'z');
  }

  /** Returns the first index that holds no visible ASCII character, or {@code to}. */
  static int endOfVisible(byte[] text, int from, int to) {
    return endOfRange(text, from, to, 0, '!', '~');
  }

  /** Returns the first index that holds neither a visible ASCII character nor a space. */
  static int endOfPrintable(byte[] text, int from, int to) {
    return endOfRange(text, from, to, 0, ' ', '~');
  }

  private static int endOfRange(byte[] text, int from, int to, int setBits, int min, int max) {
    int at = from;
    for (; at <= to - Long.BYTES; at += Long.BYTES) {
      long word = LittleEndian.getLong(text, at) | (setBits * EACH_BYTE);
      // Carries only spoil bytes after the first one that is out of range.
      long below = word - min * EACH_BYTE;
      long above = word + (0x7F - max) * EACH_BYTE;
      long outside = (word | below | above) & TOP_BITS;
      if (outside != 0) {
        return at + Long.numberOfTrailingZeros(outside) / Byte.SIZE;
      }
    }
    while (at < to && (text[at] | setBits) >= min && (text[at] | setBits) <= max) {
      at++;
    }
    return at;
  }
}
