package io.bcl4j.graph.kernel;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Team;
import io.bcl4j.graph.store.Rows;
import io.bcl4j.graph.store.Store;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.MemorySegment;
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
  static final int ENDS_AT_ONCE = 1 << 17;

  private Components() {}

  /** Collective. Returns the least vertex in each vertex's component. */
  public static DArray<Long> of(Store graph) {
    Team team = graph.team();
    Rows out = graph.out().rows();
    try (Scratch scratch = new Scratch(team)) {
      MemorySegment roots = scratch.allocate(out.to() - out.from(), Integer.BYTES);
      IntUnaryOperator rootOf = vertex -> roots.getAtIndex(JAVA_INT, vertex - out.from());
      try (Forest forest =
          Workspace.canBeShared(team)
              ? new SharedForest(graph)
              : new RemoteForest(graph, scratch)) {
        link(team, forest, out, _ -> FIRST_NEIGHBOURS);
        forest.findRoots(out.from(), out.to(), roots);
        int largest = commonest(team, roots);
        for (Rows rows : graph.directed() ? List.of(out, graph.in().rows()) : List.of(out)) {
          link(
              team,
              forest,
              rows,
              vertex -> rootOf.applyAsInt(vertex) == largest ? 0 : Integer.MAX_VALUE);
        }
        forest.findRoots(out.from(), out.to(), roots);
      }
      return graph.newValues(rootOf);
    }
  }

  /** Collective. Links each row's vertex with at most so many neighbours. */
  private static void link(Team team, Forest forest, Rows rows, IntUnaryOperator neighbours) {
    Ints ends = new Ints();
    int vertex = rows.from();
    long edge = 0;
    do {
      while (vertex < rows.to() && ends.size() < ENDS_AT_ONCE) {
        long end = rows.end(vertex);
        long last = Math.min(end, rows.start(vertex) + neighbours.applyAsInt(vertex));
        for (; edge < last && ends.size() < ENDS_AT_ONCE; edge++) {
          ends.add(vertex);
          ends.add(rows.target(edge));
        }
        if (edge == last) {
          edge = end;
          vertex++;
        }
      }
      forest.link(ends.take());
    } while (team.allReduce(rows.to() - vertex, Long::sum) > 0);
  }

  /** Collective. Any answer gives the right components, as long as all ranks agree on it. */
  private static int commonest(Team team, MemorySegment roots) {
    int rows = (int) (roots.byteSize() / Integer.BYTES);
    int[] samples =
        new SplittableRandom(0)
            .ints(Math.min(SAMPLES / team.size() + 1, rows), 0, Math.max(rows, 1))
            .map(i -> roots.getAtIndex(JAVA_INT, i))
            .toArray();
    SortedMap<Integer, Integer> counts = new TreeMap<>(Map.of(-1, 0));
    team.allGather(Codecs.INTS, samples).stream()
        .flatMapToInt(Arrays::stream)
        .forEach(root -> counts.merge(root, 1, Integer::sum));
    return Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
  }
}
