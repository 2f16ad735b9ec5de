package io.bcl4j.examples.contigs;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.examples.kmer.Kmer;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The maximal paths that do not branch, as {@link Pieces} that are yet to be joined. Who writes a
 * unitig follows from its bases: a path is joined from both ends and kept on its canonical strand,
 * and a cycle belongs to the one walk that gets around.
 *
 * @param heads the walks from this rank's ends of unitigs, as far as their first cut
 * @param pieces the letters from each cut to the next, for both strands, on all ranks
 * @param uncutCycles this rank's unitigs that have neither an end nor a cut
 */
record Unitigs(
    Bases junctions, List<Walk> heads, DHashMap<Kmer, String> pieces, List<Walk> uncutCycles) {

  /** Visits this rank's share of the unitigs, and uses it up. It waits for no other rank. */
  void localForEach(Consumer<String> action) {
    Walker paths =
        Walker.toTheEnd(
            this::step,
            walk -> {
              if (walk.isCanonical()) {
                action.accept(walk.text());
              }
            });
    while (!heads.isEmpty()) {
      paths.add(heads.removeLast());
    }
    paths.finish();

    Walker cycles = Walker.aroundCycles(this::step, walk -> action.accept(walk.text()));
    pieces.localForEach(
        (cut, _) -> {
          if (cut.equals(junctions.canonical(cut))) {
            cycles.add(new Walk(junctions, cut, ""));
          }
        });
    cycles.finish();
    uncutCycles.forEach(walk -> action.accept(walk.text()));
  }

  private List<String> step(List<Kmer> at) {
    Map<Kmer, String> found = pieces.getAll(at);
    return at.stream().map(junction -> found.getOrDefault(junction, "")).toList();
  }
}
