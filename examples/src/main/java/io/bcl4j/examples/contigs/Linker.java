package io.bcl4j.examples.contigs;

import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.examples.kmer.Kmer;
import io.bcl4j.examples.kmer.KmerScanner;

/**
 * Notes each k-mer at its two junctions: as a way out of the first, and a way into the second.
 * Neighbours in a sequence share a junction, which then takes one write for both.
 */
final class Linker implements KmerScanner.Action {
  private final Bases junctions;
  private final HashMapBuffer<Kmer, Byte> buffer;
  private Kmer junction = new Kmer(0, 0);
  private Exits unsent = Exits.NONE;

  Linker(Bases junctions, HashMapBuffer<Kmer, Byte> buffer) {
    this.junctions = junctions;
    this.buffer = buffer;
  }

  @Override
  public void accept(long high, long low) {
    Kmer kmer = new Kmer(high, low);
    Kmer from = Bases.withoutLast(kmer);
    if (!from.equals(junction)) {
      send();
      junction = from;
    }
    unsent = unsent.and(Exits.out(Bases.fromEnd(kmer, 0)));
    send();
    junction = junctions.suffix(high, low);
    unsent = Exits.in(Bases.fromEnd(kmer, junctions.length()));
  }

  /** Writes what is known of the current junction, under the strand that sorts first. */
  void send() {
    if (unsent.bits() == 0) {
      return;
    }
    Kmer other = junctions.reverseComplement(junction);
    int order = Bases.compare(junction, other);
    if (order > 0) {
      buffer.merge(other, unsent.otherStrand().bits());
    } else {
      buffer.merge(junction, (order == 0 ? unsent.folded() : unsent).bits());
    }
    unsent = Exits.NONE;
  }
}
