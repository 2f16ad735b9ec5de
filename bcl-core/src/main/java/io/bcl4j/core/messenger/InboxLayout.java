package io.bcl4j.core.messenger;

/**
 * One rank's inbox: a ring of units that all ranks write to. All zeros is an empty one.
 *
 * <pre>
 *   0 CLAIMS    atomic: | head: 32 bits | units claimed from the head on: 32 bits |
 *  64 PRESSURE  atomic; above 0 while programs should hold back what they send here
 * 128 marks     atomic, one for each unit: | sender: 32 bits | bytes of the piece: 32 bits |
 * ... units     and room behind them, so that a piece never wraps around
 * </pre>
 *
 * A piece is a batch or a part of one, in consecutive units. Storing the mark of its first unit
 * publishes it. A sender claims units by adding to CLAIMS. Units beyond the ring's size are
 * nobody's, and the owner drops them from the count in the step in which it frees others.
 */
final class InboxLayout {
  static final long CLAIMS = 0;
  static final long PRESSURE = 64;
  static final int UNIT_BYTES = 1 << 10;
  static final int UNITS = 4 << 10;
  static final int RING_BYTES = UNITS * UNIT_BYTES;
  static final int LARGEST_PIECE = 128 << 10;

  private static final long FIRST_MARK = 128;
  private static final long FIRST_UNIT = FIRST_MARK + (long) UNITS * Long.BYTES;
  static final long BYTES = FIRST_UNIT + RING_BYTES + LARGEST_PIECE;

  private InboxLayout() {}

  static long mark(int unit) {
    return FIRST_MARK + (long) Math.floorMod(unit, UNITS) * Long.BYTES;
  }

  static long unit(int unit) {
    return FIRST_UNIT + (long) Math.floorMod(unit, UNITS) * UNIT_BYTES;
  }

  static int units(int bytes) {
    return Math.ceilDiv(bytes, UNIT_BYTES);
  }

  /** Returns how many units are rightly claimed. */
  static int claimed(long claims) {
    return Math.min(low(claims), UNITS);
  }

  /** Returns the first unit that is not claimed. Units are numbered modulo 2^32. */
  static int tail(long claims) {
    return high(claims) + claimed(claims);
  }

  static long word(int high, int low) {
    return (long) high << Integer.SIZE | low;
  }

  static int high(long word) {
    return (int) (word >>> Integer.SIZE);
  }

  static int low(long word) {
    return (int) word;
  }
}
