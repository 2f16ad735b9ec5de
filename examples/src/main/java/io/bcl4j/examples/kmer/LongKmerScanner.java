package io.bcl4j.examples.kmer;

/** Slides a window of 33 to 63 bases over sequences, on both strands at once. */
final class LongKmerScanner implements KmerScanner {
  private static final int TOP_BASE_SHIFT = Long.SIZE - 2;

  private final int k;
  private final boolean canonical;
  private final Action action;
  private long forwardHigh;
  private long forwardLow;
  private long reverseHigh;
  private long reverseLow;
  private int missing;

  LongKmerScanner(int k, boolean canonical, Action action) {
    this.k = k;
    this.canonical = canonical;
    this.action = action;
    this.missing = k;
  }

  @Override
  public void append(byte[] letters, int from, int to) {
    int highBits = 2 * (k - Kmer.MAX_SHORT_K);
    long highMask = (1L << highBits) - 1;
    for (int i = from; i < to; i++) {
      long base = Kmer.baseOf(letters[i]);
      if (base < 0) {
        missing = k;
        continue;
      }
      forwardHigh = (forwardHigh << 2 | forwardLow >>> TOP_BASE_SHIFT) & highMask;
      forwardLow = forwardLow << 2 | base;
      reverseLow = reverseLow >>> 2 | reverseHigh << TOP_BASE_SHIFT;
      reverseHigh = reverseHigh >>> 2 | (3 - base) << (highBits - 2);
      if (missing > 1) {
        missing--;
      } else {
        boolean flip = canonical && reverseIsLess();
        action.accept(flip ? reverseHigh : forwardHigh, flip ? reverseLow : forwardLow);
      }
    }
  }

  @Override
  public void endSequence() {
    missing = k;
  }

  private boolean reverseIsLess() {
    return reverseHigh == forwardHigh
        ? Long.compareUnsigned(reverseLow, forwardLow) < 0
        : reverseHigh < forwardHigh;
  }
}
