package io.bcl4j.examples.contigs;

import io.bcl4j.examples.kmer.Kmer;
import java.util.List;

/** A path through the graph: the k-mer where it starts, and the bases that follow. */
final class Walk {
  private final Bases kmers;
  private final Kmer start;
  private final StringBuilder letters = new StringBuilder(0);
  private long counts;
  private Kmer end;

  Walk(Bases kmers, Kmer start, Piece first) {
    this.kmers = kmers;
    this.start = start;
    this.end = start;
    extend(first);
  }

  void extend(Piece piece) {
    String more = piece.letters();
    letters.append(more);
    counts += piece.counts();
    long high = end.high();
    long low = end.low();
    for (int i = Math.max(0, more.length() - kmers.length()); i < more.length(); i++) {
      high = high << 2 | low >>> (Long.SIZE - 2);
      low = low << 2 | Kmer.baseOf((byte) more.charAt(i));
    }
    end = kmers.suffix(high, low);
  }

  Kmer start() {
    return start;
  }

  Kmer end() {
    return end;
  }

  Piece added() {
    return new Piece(letters.toString(), counts);
  }

  long counts() {
    return counts;
  }

  String text() {
    return kmers.spell(start) + letters;
  }

  /**
   * Returns the text of a walk that is back at its start, once around. It starts at the least k-mer
   * of either strand, so that it does not depend on where the walk did.
   */
  String cycleText() {
    String forward = text();
    String best = "";
    Kmer least = null;
    for (String strand : List.of(forward, Bases.reverseComplement(forward))) {
      Kmer kmer = kmers.at(strand, 0);
      int from = -1;
      for (int i = 0; i < letters.length(); i++) {
        if (least == null || Bases.compare(kmer, least) < 0) {
          least = kmer;
          from = i;
        }
        kmer = kmers.slide(kmer, Kmer.baseOf((byte) strand.charAt(i + kmers.length())));
      }
      if (from >= 0) {
        best = strand.substring(from) + strand.substring(kmers.length(), kmers.length() + from);
      }
    }
    return best.substring(0, best.length() - 1);
  }

  /**
   * Returns whether this walk, which started on a canonical strand, has come to a k-mer that
   * precedes its start. The order is by hash, so that in any sequence that happens soon.
   */
  boolean isOutranked() {
    Kmer here = kmers.canonical(end);
    int order = Long.compare(Bases.hash(here), Bases.hash(start));
    return order < 0 || (order == 0 && Bases.compare(here, start) < 0);
  }

  /** Is true of exactly one of a walk and its reverse. They differ, as no walk passes a hairpin. */
  boolean isCanonical() {
    return Bases.compare(start, kmers.reverseComplement(end)) < 0;
  }
}
