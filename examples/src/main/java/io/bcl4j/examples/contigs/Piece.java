package io.bcl4j.examples.contigs;

/**
 * A stretch of a unitig that follows some k-mer.
 *
 * @param letters the last letter of each of its k-mers
 * @param counts the sum of their counts
 */
record Piece(String letters, long counts) {
  static final Piece NONE = new Piece("", 0);
}
