package io.bcl4j.examples.kmer;

/**
 * Assigns strings of bases to bins. A string's <em>minimizer</em> is the least hash among its
 * substrings of m bases, on either strand. Neighbours in a sequence mostly share it, and so their
 * bin.
 *
 * @param m the length of the substrings
 * @param bins the number of bins
 */
public record Minimizers(int m, int bins) {
  /** Shorter ones fill the bins unevenly, and longer ones change more often along a sequence. */
  private static final int BEST_M = 11;

  private static final int LEAST_M = 7;

  /** Returns those for strings of a length. */
  public static Minimizers of(int length, int bins) {
    return new Minimizers(Math.min(length, Math.clamp(length - 8L, LEAST_M, BEST_M)), bins);
  }

  /**
   * Takes a substring and its reverse complement. Runs of A, which are frequent, get no low hash.
   */
  static int hash(int forward, int reverse) {
    return (Math.min(forward, reverse) ^ 0x2C_9A37) * 0x9E37_79B1;
  }

  /** A least hash has skewed top bits, so they are mixed again. */
  int bin(int minimizer) {
    return (int) ((Integer.toUnsignedLong(minimizer * 0x85EB_CA6B) * bins) >>> Integer.SIZE);
  }

  /** Returns the bin of the last {@code length} bases of a {@link Kmer}. */
  public int binOf(long high, long low, int length) {
    int mask = (1 << (2 * m)) - 1;
    int reverse = (int) (Kmer.reverseComplement(low) >>> Integer.SIZE >>> (Integer.SIZE - 2 * m));
    int least = Integer.MAX_VALUE;
    long rest = low;
    long above = high;
    for (int left = length - m; left >= 0 && m > 0; left--) {
      least = Math.min(least, hash((int) rest & mask, reverse));
      rest = rest >>> 2 | above << (Long.SIZE - 2);
      above >>>= 2;
      reverse = (reverse << 2 | ((int) ~rest >>> (2 * m - 2) & 3)) & mask;
    }
    return bin(least);
  }
}
