package io.bcl4j.examples.kmer;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.containers.Promise;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.nio.file.Path;
import java.util.function.Consumer;

/**
 * Counts in a hash map that is spread over the ranks. Updates go through a buffer, which sends them
 * to their owners in batches and grows the map as it fills.
 */
sealed interface KmerTable extends AutoCloseable {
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

  /** Collective. Adds the counts that a source gives to the visitor that it gets. */
  void addAll(Consumer<KmerVisitor> source);

  /** Visits the k-mers that this rank owns. */
  void localForEach(KmerVisitor visitor);

  /** Collective. Writes the map's checkpoint. */
  void save(Path file);

  /** Collective. Frees the map. */
  @Override
  void close();

  /** K-mers that fit in a {@code long}. */
  record OfShort(DLongMap map) implements KmerTable {
    @Override
    public void addAll(Consumer<KmerVisitor> source) {
      try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
        source.accept((_, low, count) -> buffer.addTo(low, count));
      }
    }

    @Override
    public void localForEach(KmerVisitor visitor) {
      map.promising(Promise.FIND)
          .localForEach((long kmer, long count) -> visitor.visit(0, kmer, count));
    }

    @Override
    public void save(Path file) {
      map.save(file);
    }

    @Override
    public void close() {
      map.close();
    }
  }

  /** Longer k-mers, as records. */
  record OfLong(DHashMap<Kmer, Long> map) implements KmerTable {
    @Override
    public void addAll(Consumer<KmerVisitor> source) {
      try (HashMapBuffer<Kmer, Long> buffer = HashMapBuffer.open(map, Long::sum)) {
        source.accept((high, low, count) -> buffer.merge(new Kmer(high, low), count));
      }
    }

    @Override
    public void localForEach(KmerVisitor visitor) {
      map.promising(Promise.FIND)
          .localForEach((kmer, count) -> visitor.visit(kmer.high(), kmer.low(), count));
    }

    @Override
    public void save(Path file) {
      map.save(file);
    }

    @Override
    public void close() {
      map.close();
    }
  }
}
