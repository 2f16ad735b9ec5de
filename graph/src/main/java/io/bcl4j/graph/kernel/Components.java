package io.bcl4j.graph.kernel;

import io.bcl4j.core.Team;
import io.bcl4j.graph.store.Rows;
import io.bcl4j.graph.store.Store;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;

/**
 * Afforest, after Sutton, Ben-Nun and Barak. Linking each vertex with its first two neighbours
 * mostly forms the largest component already. Its vertices' other edges are then skipped: any that
 * leads out of it is also held at its other end.
 */
public final class Components {
  private static final int FIRST_NEIGHBOURS = 2;
  private static final int SAMPLES = 1024;

  /** Bounds the heap that a rank's edges take on their way. */
  private static final int ENDS_AT_ONCE = 1 << 21;

  private Components() {}

  /** Collective. Returns the least vertex in the component of each of this rank's rows. */
  public static int[] of(Store graph) {
    Team team = graph.team();
    Rows out = graph.out().rows();
    try (Forest forest =
        Workspace.canBeShared(team) ? new SharedForest(graph) : new RemoteForest(graph)) {
      link(team, forest, out, _ -> FIRST_NEIGHBOURS);
      int[] roots = forest.rootsOf(out.from(), out.to());
      int largest = commonest(team, roots);
      for (Rows rows : graph.directed() ? List.of(out, graph.in().rows()) : List.of(out)) {
        link(
            team,
            forest,
            rows,
            vertex -> roots[vertex - out.from()] == largest ? 0 : Integer.MAX_VALUE);
      }
      return forest.rootsOf(out.from(), out.to());
    }
  }

  /** Collective. Links each row's vertex with at most so many neighbours. */
  private static void link(Team team, Forest forest, Rows rows, IntUnaryOperator neighbours) {
    Ints ends = new Ints();
    int vertex = rows.from();
    long edge = 0;
    do {
      while (vertex < rows.to() && ends.size() < ENDS_AT_ONCE) {
        if (edge < Math.min(rows.end(vertex), rows.start(vertex) + neighbours.applyAsInt(vertex))) {
          ends.add(vertex);
          ends.add(rows.target(edge++));
        } else {
          edge = rows.end(vertex++);
        }
      }
      forest.link(ends.take());
    } while (team.allReduce(rows.to() - vertex, Long::sum) > 0);
  }

  /** Collective. Any answer gives the right components, as long as all ranks agree on it. */
  private static int commonest(Team team, int[] roots) {
    int[] samples =
        new SplittableRandom(0)
            .ints(Math.min(SAMPLES / team.size() + 1, roots.length), 0, Math.max(roots.length, 1))
            .map(i -> roots[i])
            .toArray();
    SortedMap<Integer, Integer> counts = new TreeMap<>(Map.of(-1, 0));
    team.allGather(Codecs.INTS, samples).stream()
        .flatMapToInt(Arrays::stream)
        .forEach(root -> counts.merge(root, 1, Integer::sum));
    return Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
  }
}
