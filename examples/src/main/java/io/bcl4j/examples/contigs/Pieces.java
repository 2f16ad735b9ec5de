package io.bcl4j.examples.contigs;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.containers.Promise;
import io.bcl4j.core.Team;
import io.bcl4j.examples.kmer.Bins;
import io.bcl4j.examples.kmer.Kmer;
import io.bcl4j.examples.kmer.KmerCounts;
import io.bcl4j.examples.kmer.Minimizers;
import io.bcl4j.examples.kmer.Pages;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.List;

/**
 * What the walks within all bins have found. They take most steps of every unitig, with no message.
 *
 * @param heads the walks from this rank's ends of unitigs, as far as their first bin reaches
 * @param following on all ranks: for each k-mer by which a unitig enters a bin, its way through
 * @param cycles this rank's cycles that lie within one bin
 */
record Pieces(Bases kmers, List<Walk> heads, DHashMap<Kmer, Piece> following, List<Walk> cycles) {

  /**
   * Collective. Walks the k-mers that occur at least {@code minCount} times, and closes the counts.
   */
  static Pieces find(Team team, int k, KmerCounts counts, long minCount) {
    try (Pages pages = new Pages()) {
      Bases kmers = new Bases(k);
      Minimizers minimizers = Minimizers.of(k - 1, counts.bins());
      List<Pages.Words> own = pages.newLists(Bins.perRank(team, counts.bins()));
      Bins bins =
          new Bins(
              team,
              counts.bins(),
              Junctions.RECORD_WORDS,
              (bin, words, length) -> own.get(bin).add(words, 0, length));
      try (counts) {
        counts.localDrain(
            minCount,
            (high, low, count) -> {
              Kmer kmer = new Kmer(high, low);
              deal(kmer, count, k, minimizers, bins);
              deal(kmers.reverseComplement(kmer), count, k, minimizers, bins);
            });
      }
      bins.finish();

      // A minimizer lasts for about half of the substrings in a junction.
      long records =
          team.allReduce(own.stream().mapToLong(Pages.Words::size).sum(), Long::sum)
              / Junctions.RECORD_WORDS;
      long expected = 2 * records / (k - minimizers.m() + 1);
      DHashMap<Kmer, Piece> following =
          DHashMap.create(team, new BasesCodec(k), Codecs.of(Piece.class), expected);
      // Nobody writes after the walks, so a lookup can be one plain read.
      Pieces pieces =
          new Pieces(
              kmers, new ArrayList<>(), following.promising(Promise.FIND), new ArrayList<>());
      try (HashMapBuffer<Kmer, Piece> buffer = HashMapBuffer.open(following)) {
        pieces.walk(own, buffer);
      }
      return pieces;
    }
  }

  /** Sends a k-mer to the bin of the junction that it leaves. */
  private static void deal(Kmer kmer, long count, int k, Minimizers minimizers, Bins bins) {
    Kmer junction = Bases.withoutLast(kmer);
    int at = bins.reserve(minimizers.binOf(junction.high(), junction.low(), k - 1));
    bins.words()[at] = kmer.low();
    bins.words()[at + 1] = kmer.high();
    bins.words()[at + 2] = count;
  }

  private void walk(List<Pages.Words> bins, HashMapBuffer<Kmer, Piece> buffer) {
    Junctions junctions = new Junctions(kmers.length());
    for (Pages.Words bin : bins) {
      bin.drain(junctions::addAll);
      Junctions.Walks walks = junctions.drain();
      heads.addAll(walks.heads());
      cycles.addAll(walks.cycles());
      walks.pieces().forEach(walk -> buffer.put(walk.start(), walk.added()));
    }
  }
}
