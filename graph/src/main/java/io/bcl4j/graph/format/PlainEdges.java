package io.bcl4j.graph.format;

import io.bcl4j.graph.store.Edge;
import io.bcl4j.serialization.LittleEndian;

/**
 * Reads the commonest line of an edge list: two ids of up to eight digits with one separator
 * between them. It takes each id as one word, with no branch for a digit, and is there for {@code
 * bcl bfs} in the benchmark {@code graph}.
 */
final class PlainEdges {
  /** Returned for any other line, which must then be split into cells. */
  static final long OTHER = -1;

  private static final long ZEROS = 0x3030_3030_3030_3030L;
  private static final long TOP_BITS = 0x8080_8080_8080_8080L;

  /** Adding this sets the top bit of each byte that is above 9. */
  private static final long ABOVE_NINE = 0x7676_7676_7676_7676L;

  private PlainEdges() {}

  /** Returns the two ids as an {@link Edge}, or {@link #OTHER}. */
  static long read(byte[] text, int from, int to, char separator) {
    if (from > text.length - 2 * Long.BYTES - 1) {
      return OTHER;
    }
    long source = LittleEndian.getLong(text, from) ^ ZEROS;
    int sourceDigits = leadingDigits(source);
    int second = from + sourceDigits + 1;
    long target = LittleEndian.getLong(text, second) ^ ZEROS;
    int targetDigits = to - second;
    if (sourceDigits == 0
        || text[second - 1] != separator
        || targetDigits <= 0
        || targetDigits > leadingDigits(target)) {
      return OTHER;
    }
    return Edge.of(valueOf(source, sourceDigits), valueOf(target, targetDigits));
  }

  /** A carry only reaches the bytes after the first that is no digit. */
  private static int leadingDigits(long word) {
    return Long.numberOfTrailingZeros(((word + ABOVE_NINE) | word) & TOP_BITS) >>> 3;
  }

  /** Combines the digits into pairs, the pairs into fours, and those into the number. */
  private static int valueOf(long word, int digits) {
    long ones = word << (Long.SIZE - Byte.SIZE * digits);
    long pairs = (ones * 10 + (ones >>> 8)) & 0x00FF_00FF_00FF_00FFL;
    long fours = (pairs * 100 + (pairs >>> 16)) & 0x0000_FFFF_0000_FFFFL;
    return (int) (fours * 10_000 + (fours >>> 32));
  }
}
