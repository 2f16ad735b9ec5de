package io.bcl4j.examples.kmer;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.containers.Promise;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;

/**
 * How often each k-mer occurs, in a hash map that is spread over the ranks.
 *
 * <p>No rank needs a count before all input is read, so updates go through a buffer. It sends them
 * to their owners in batches, and grows the map as it fills.
 */
public sealed interface KmerTable extends AutoCloseable {

  /** Receives a k-mer, as the two halves of a {@link Kmer}, and its count. */
  @FunctionalInterface
  interface Visitor {
    /** Takes one entry. */
    void visit(long high, long low, long count);
  }

  /**
   * Collective. Makes an empty table.
   *
   * @param expected a guess at the number of distinct k-mers
   */
  static KmerTable create(Team team, int k, long expected) {
    return k <= Kmer.MAX_SHORT_K
        ? new OfShort(DLongMap.create(team, expected))
        : new OfLong(DHashMap.create(team, Codecs.of(Kmer.class), Codecs.LONG, expected));
  }

  /** Collective. Counts the k-mers. */
  void count(KmerSource kmers);

  /** Collective. Frees the map. */
  @Override
  void close();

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
  record OfShort(DLongMap map) implements KmerTable {
    @Override
    public void count(KmerSource kmers) {
      try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
        KmerBatch.forEach(kmers, batch -> buffer.addToAll(batch.lows(), 1));
      }
    }

    @Override
    public void localForEach(Visitor visitor) {
      map.promising(Promise.FIND)
          .localForEach((long kmer, long count) -> visitor.visit(0, kmer, count));
    }

    @Override
    public void close() {
      map.close();
    }
  }

  /** Longer k-mers, as records. */
  record OfLong(DHashMap<Kmer, Long> map) implements KmerTable {
    @Override
    public void count(KmerSource kmers) {
      try (HashMapBuffer<Kmer, Long> buffer = HashMapBuffer.open(map, Long::sum)) {
        kmers.forEach((high, low) -> buffer.merge(new Kmer(high, low), 1L));
      }
    }

    @Override
    public void localForEach(Visitor visitor) {
      map.promising(Promise.FIND)
          .localForEach((kmer, count) -> visitor.visit(kmer.high(), kmer.low(), count));
    }

    @Override
    public void close() {
      map.close();
    }
  }
}
