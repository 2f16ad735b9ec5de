package io.bcl4j.examples.contigs;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.Promise;
import io.bcl4j.core.Team;
import io.bcl4j.examples.kmer.Kmer;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Gatherers;

/**
 * Walks a {@link Graph} in pieces. A unitig can be millions of steps long, too many round trips for
 * one walk. So about one inner junction in 128, chosen by its hash, is a <em>cut</em>, and the
 * ranks walk from every cut and every end of a unitig to the next.
 */
final class Pieces {
  private static final int MEAN_LENGTH = 128;
  private static final int BATCH = 2048;
  private static final List<String> LETTERS = List.of("A", "C", "G", "T");

  private final Team team;
  private final Graph graph;
  private final Bases junctions;
  private final Census census;

  private Pieces(Team team, Graph graph) {
    this.team = team;
    this.graph = graph;
    this.junctions = graph.junctions();
    this.census = new Census(junctions);
  }

  /** Collective. Walks all of the graph, which is not needed afterwards. */
  static Unitigs walk(Team team, Graph graph) {
    return new Pieces(team, graph).walk();
  }

  private Unitigs walk() {
    List<Walk> heads = new ArrayList<>();
    List<Walk> fromCuts = new ArrayList<>();
    graph.localForEach(
        (junction, exits) -> {
          if (leadsOn(junction, exits)) {
            census.expect(junction);
          } else {
            List<Walk> walks = exits.isInner() ? fromCuts : heads;
            leave(junction, exits, walks);
            leave(junctions.reverseComplement(junction), exits.otherStrand(), walks);
          }
        });
    long count = team.allReduce(fromCuts.size(), Long::sum);
    DHashMap<Kmer, String> pieces =
        DHashMap.create(team, Codecs.of(Kmer.class), Codecs.STRING, count);

    Walker.toTheEnd(this::step, census::passed).run(heads);
    fromCuts.stream().gather(Gatherers.windowFixed(BATCH)).forEach(all -> addNew(all, pieces));
    team.barrier();

    DHashMap<Kmer, String> readOnly = pieces.promising(Promise.FIND);
    readOnly.localForEach((cut, letters) -> census.passed(new Walk(junctions, cut, letters)));
    return new Unitigs(junctions, heads, readOnly, uncutCycles());
  }

  private void leave(Kmer junction, Exits exits, List<Walk> walks) {
    for (int base = 0; base < LETTERS.size(); base++) {
      if (exits.has(base)) {
        walks.add(new Walk(junctions, junction, LETTERS.get(base)));
      }
    }
  }

  /**
   * A piece between two cuts is stored for both, which saves the walk back. If two ranks walk it at
   * once, they store the same.
   */
  private void addNew(List<Walk> batch, DHashMap<Kmer, String> pieces) {
    Map<Kmer, String> known = pieces.getAll(batch.stream().map(Walk::start).toList());
    List<Walk> walks = new ArrayList<>();
    Walker.toTheEnd(this::step, walks::add)
        .run(batch.stream().filter(walk -> !known.containsKey(walk.start())).toList());

    List<Exits> ends = graph.exits(walks.stream().map(Walk::end).toList());
    Map<Kmer, String> found = new HashMap<>();
    for (int i = 0; i < walks.size(); i++) {
      Walk walk = walks.get(i);
      found.put(walk.start(), walk.added());
      if (ends.get(i).isInner()) {
        Walk back = walk.reversed();
        found.put(back.start(), back.added());
      }
    }
    pieces.putAll(found);
  }

  /** Collective. What no piece covers are cycles so short that they have no cut. */
  private List<Walk> uncutCycles() {
    List<Walk> cycles = new ArrayList<>();
    if (census.anyMissed(team)) {
      Walker walker = Walker.aroundCycles(this::step, cycles::add);
      graph.localForEach(
          (junction, _) -> {
            if (census.mayHaveMissed(junction)) {
              walker.add(new Walk(junctions, junction, ""));
            }
          });
      walker.finish();
    }
    return cycles;
  }

  private List<String> step(List<Kmer> at) {
    List<Exits> all = graph.exits(at);
    List<String> next = new ArrayList<>(at.size());
    for (int i = 0; i < at.size(); i++) {
      Exits exits = all.get(i);
      next.add(leadsOn(at.get(i), exits) ? LETTERS.get(exits.onlyBase()) : "");
    }
    return next;
  }

  /** Returns whether a junction is neither an end nor a cut. */
  private boolean leadsOn(Kmer junction, Exits exits) {
    return exits.isInner() && Bases.hash(junctions.canonical(junction)) % MEAN_LENGTH != 0;
  }
}
