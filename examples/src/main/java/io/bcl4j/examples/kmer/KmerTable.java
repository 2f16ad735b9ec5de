package io.bcl4j.examples.kmer;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.core.Team;
import io.bcl4j.examples.sequence.SequenceFiles;
import io.bcl4j.serialization.Codecs;
import java.util.function.LongConsumer;

/**
 * How often each k-mer occurs, in a hash map that is spread over the ranks.
 *
 * <p>No rank needs a count before all input is read, so updates go through a buffer. It sends them
 * to their owners in batches, and grows the map as it fills.
 */
public sealed interface KmerTable {

  /** Receives a k-mer, as the two halves of a {@link Kmer}, and its count. */
  @FunctionalInterface
  interface Visitor {
    /** Takes one entry. */
    void visit(long high, long low, long count);
  }

  /**
   * Collective. Makes an empty table.
   *
   * @param canonical whether a k-mer and its reverse complement count as one, the lesser
   * @param expected a guess at the number of distinct k-mers
   */
  static KmerTable create(Team team, int k, boolean canonical, long expected) {
    return k <= Kmer.MAX_SHORT_K
        ? new OfShort(k, canonical, DLongMap.create(team, expected))
        : new OfLong(
            k, canonical, DHashMap.create(team, Codecs.of(Kmer.class), Codecs.LONG, expected));
  }

  /** Collective. Counts the k-mers of the files, and tells {@code progress} the bytes read. */
  void count(SequenceFiles files, LongConsumer progress);

  /** Visits the k-mers that this rank owns. */
  void localForEach(Visitor visitor);

  /** Visits the k-mers that this rank owns and that occur at least {@code minCount} times. */
  default void localForEach(long minCount, Visitor visitor) {
    localForEach(
        (high, low, count) -> {
          if (count >= minCount) {
            visitor.visit(high, low, count);
          }
        });
  }

  /** K-mers that fit in a {@code long}, counted with no allocation. */
  record OfShort(int k, boolean canonical, DLongMap map) implements KmerTable {
    @Override
    public void count(SequenceFiles files, LongConsumer progress) {
      try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
        var scanner = KmerScanner.of(k, canonical, (_, kmer) -> buffer.addTo(kmer, 1));
        files.read(k - 1, scanner, progress);
      }
    }

    @Override
    public void localForEach(Visitor visitor) {
      map.localForEach((long kmer, long count) -> visitor.visit(0, kmer, count));
    }
  }

  /** Longer k-mers, as records. */
  record OfLong(int k, boolean canonical, DHashMap<Kmer, Long> map) implements KmerTable {
    @Override
    public void count(SequenceFiles files, LongConsumer progress) {
      try (HashMapBuffer<Kmer, Long> buffer = HashMapBuffer.open(map, Long::sum)) {
        var scanner =
            KmerScanner.of(k, canonical, (high, low) -> buffer.merge(new Kmer(high, low), 1L));
        files.read(k - 1, scanner, progress);
      }
    }

    @Override
    public void localForEach(Visitor visitor) {
      map.localForEach((kmer, count) -> visitor.visit(kmer.high(), kmer.low(), count));
    }
  }
}
