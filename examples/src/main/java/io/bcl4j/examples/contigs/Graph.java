package io.bcl4j.examples.contigs;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.containers.Promise;
import io.bcl4j.core.Team;
import io.bcl4j.examples.kmer.Kmer;
import io.bcl4j.examples.kmer.KmerSource;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * A de Bruijn graph in a distributed map. K-mers meet in <em>junctions</em> of k - 1 bases, and the
 * map gives each junction's {@link Exits}. So a step along the graph is one lookup, where a map of
 * k-mers would take eight: four for the successors, and four for their other predecessors.
 */
final class Graph implements AutoCloseable {
  private final Bases junctions;
  private final DHashMap<Kmer, Byte> map;

  private Graph(Bases junctions, DHashMap<Kmer, Byte> map) {
    this.junctions = junctions;
    this.map = map;
  }

  /** Collective. Links about {@code expected} different k-mers, which may come on either strand. */
  static Graph of(Team team, int k, long expected, KmerSource kmers) {
    Bases junctions = new Bases(k - 1);
    DHashMap<Kmer, Byte> map = DHashMap.create(team, new BasesCodec(k - 1), Codecs.BYTE, expected);
    try (HashMapBuffer<Kmer, Byte> buffer = HashMapBuffer.open(map, (a, b) -> (byte) (a | b))) {
      Linker linker = new Linker(junctions, buffer);
      kmers.forEach(linker);
      linker.send();
    }
    // Nobody writes from here on, so a lookup can be one plain read.
    return new Graph(junctions, map.promising(Promise.FIND));
  }

  Bases junctions() {
    return junctions;
  }

  /** Returns the exits of junctions, which may be on either strand. They share round trips. */
  List<Exits> exits(List<Kmer> wanted) {
    List<Kmer> keys = wanted.stream().map(junctions::canonical).toList();
    List<Byte> found = map.getAll(keys, Exits.NONE.bits());
    List<Exits> all = new ArrayList<>(keys.size());
    for (int i = 0; i < keys.size(); i++) {
      Exits exits = new Exits(found.get(i));
      all.add(keys.get(i).equals(wanted.get(i)) ? exits : exits.otherStrand());
    }
    return all;
  }

  /** Visits the junctions that this rank holds, each on its canonical strand. */
  void localForEach(BiConsumer<Kmer, Exits> action) {
    map.localForEach((junction, bits) -> action.accept(junction, new Exits(bits)));
  }

  /** Collective. */
  @Override
  public void close() {
    map.close();
  }
}
