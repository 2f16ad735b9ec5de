package io.bcl4j.examples.contigs;

/**
 * The bases that can follow a junction: one bit each in the low half for this strand, and in the
 * high half for the other. A way out on the other strand is a way in on this one.
 */
record Exits(byte bits) {
  private static final int HALF = 4;
  private static final int THIS_STRAND = 0x0F;

  static final Exits NONE = new Exits((byte) 0);

  static Exits out(int base) {
    return new Exits((byte) (1 << base));
  }

  static Exits in(int base) {
    return out(3 - base).otherStrand();
  }

  Exits and(Exits others) {
    return new Exits((byte) (bits | others.bits));
  }

  /** Files all exits under this strand, for a junction that reads the same on both. */
  Exits folded() {
    return new Exits((byte) (and(otherStrand()).bits & THIS_STRAND));
  }

  Exits otherStrand() {
    return new Exits((byte) (bits << HALF | (bits >> HALF & THIS_STRAND)));
  }

  boolean has(int base) {
    return (bits >> base & 1) != 0;
  }

  /**
   * Returns whether there is one way in and one way out, so that a unitig goes through. That never
   * holds at a hairpin, where a k-mer leads to its own reverse complement: such a junction is
   * {@link #folded}.
   */
  boolean isInner() {
    return Integer.bitCount(bits & THIS_STRAND) == 1
        && Integer.bitCount(bits >> HALF & THIS_STRAND) == 1;
  }

  /** Returns the way out of an inner junction. */
  int onlyBase() {
    return Integer.numberOfTrailingZeros(bits);
  }
}
