package io.bcl4j.examples.kmer;

/** K-mers, of which each rank has a share. */
@FunctionalInterface
interface KmerSource {
  /** Collective. Passes each occurrence in this rank's share to {@code action}. */
  void forEach(KmerScanner.Action action);
}
