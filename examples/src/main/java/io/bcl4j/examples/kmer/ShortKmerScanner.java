package io.bcl4j.examples.kmer;

import io.bcl4j.core.kit.Action;

/** Slides a window of at most 32 bases over sequences, on both strands at once. */
final class ShortKmerScanner implements KmerScanner {
  private final int k;
  private final boolean canonical;
  private final Action action;
  private long forward;
  private long reverse;
  private int missing;

  ShortKmerScanner(int k, boolean canonical, Action action) {
    this.k = k;
    this.canonical = canonical;
    this.action = action;
    this.missing = k;
  }

  @Override
  public void append(byte[] letters, int from, int to) {
    long mask = -1L >>> (Long.SIZE - 2 * k);
    int firstShift = 2 * (k - 1);
    // The window moves in local variables, which the compiler can keep in registers.
    long plus = forward;
    long minus = reverse;
    int wanted = missing;
    for (int i = from; i < to; i++) {
      long base = Kmer.baseOf(letters[i]);
      plus = (plus << 2 | base) & mask;
      minus = minus >>> 2 | (3 - base) << firstShift;
      if (base < 0) {
        plus = 0;
        minus = 0;
        wanted = k;
      } else if (wanted > 1) {
        wanted--;
      } else {
        action.accept(0, canonical ? Kmer.minUnsigned(plus, minus) : plus);
      }
    }
    forward = plus;
    reverse = minus;
    missing = wanted;
  }

  @Override
  public void endSequence() {
    missing = k;
  }
}
