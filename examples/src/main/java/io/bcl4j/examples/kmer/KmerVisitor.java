package io.bcl4j.examples.kmer;

/** Receives a k-mer, as the two halves of a {@link Kmer}, and its count. */
@FunctionalInterface
public interface KmerVisitor {
  /** Takes one k-mer. */
  void visit(long high, long low, long count);
}
