package io.bcl4j.examples.kmer;

import io.bcl4j.examples.sequence.SequenceSink;

/** Finds the k-mers in sequences. Any letter other than ACGT ends a k-mer. */
sealed interface KmerScanner extends SequenceSink permits ShortKmerScanner, LongKmerScanner {

  /** Receives a k-mer as the two halves of a {@link Kmer}, so that none is allocated. */
  @FunctionalInterface
  interface Action {
    /** Takes one occurrence. */
    void accept(long high, long low);
  }

  /**
   * Returns a scanner that calls {@code action} for each k-mer.
   *
   * @param canonical whether to pass the lesser of a k-mer and its reverse complement
   */
  static KmerScanner of(int k, boolean canonical, Action action) {
    return k <= Kmer.MAX_SHORT_K
        ? new ShortKmerScanner(k, canonical, action)
        : new LongKmerScanner(k, canonical, action);
  }
}
