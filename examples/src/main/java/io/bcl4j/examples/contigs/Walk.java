package io.bcl4j.examples.contigs;

import io.bcl4j.examples.kmer.Kmer;

/** A path through the graph: the junction where it starts, and the bases that follow. */
final class Walk {
  private final Bases junctions;
  private final Kmer start;
  private final StringBuilder added = new StringBuilder();
  private Kmer end;

  Walk(Bases junctions, Kmer start, String letters) {
    this.junctions = junctions;
    this.start = start;
    this.end = start;
    extend(letters);
  }

  void extend(String letters) {
    added.append(letters);
    for (int i = Math.max(0, letters.length() - junctions.length()); i < letters.length(); i++) {
      end = junctions.slide(end, letters.charAt(i));
    }
  }

  Kmer start() {
    return start;
  }

  Kmer end() {
    return end;
  }

  /** Returns the letters after the first junction, one for each k-mer. */
  String added() {
    return added.toString();
  }

  String text() {
    return junctions.spell(start) + added;
  }

  /**
   * Returns whether this walk, which started on a canonical strand, has come to a junction that
   * precedes its start. The order is by hash, so that in any sequence that happens soon.
   */
  boolean isOutranked() {
    Kmer here = junctions.canonical(end);
    int order = Long.compare(Bases.hash(here), Bases.hash(start));
    return order < 0 || (order == 0 && Bases.compare(here, start) < 0);
  }

  /** Returns the same path, from its other end and on the other strand. */
  Walk reversed() {
    String letters = Bases.reverseComplement(text()).substring(junctions.length());
    return new Walk(junctions, junctions.reverseComplement(end), letters);
  }

  /** Is true of exactly one of a walk and its reverse. They differ, as no walk passes a hairpin. */
  boolean isCanonical() {
    int order = Bases.compare(start, junctions.reverseComplement(end));
    return (order != 0 ? order : text().compareTo(Bases.reverseComplement(text()))) < 0;
  }
}
