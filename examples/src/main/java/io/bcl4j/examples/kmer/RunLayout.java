package io.bcl4j.examples.kmer;

/**
 * A <em>run</em> is consecutive k-mers with one minimizer, packed as the bases that they cover.
 *
 * <pre>
 * word 0     the last 32 bases, the very last lowest
 * word 1, 2  for larger k, the 32 bases before those
 * </pre>
 *
 * The top 6 bits of the last word hold the number of k-mers instead. All other bits are 0.
 *
 * @param words from 1 to 3: enough for a run of about the mean length
 */
record RunLayout(int k, int words) {
  static final int COUNT_SHIFT = Long.SIZE - 6;
  static final int BASES_PER_WORD = Kmer.MAX_SHORT_K;

  private static final int BASES_FOR_COUNT = 3;

  static RunLayout of(int k) {
    return new RunLayout(k, Math.ceilDiv(k + k / 3 + BASES_FOR_COUNT, BASES_PER_WORD));
  }

  int mostKmers() {
    return words * BASES_PER_WORD - BASES_FOR_COUNT - k + 1;
  }

  /** Returns a mask for the last bases of a word. Their number may be negative, or above 32. */
  static long mask(int bases) {
    int kept = Math.min(Math.max(bases, 0), BASES_PER_WORD);
    return ~(-1L << kept << kept); // A single shift by 64 would do nothing.
  }
}
