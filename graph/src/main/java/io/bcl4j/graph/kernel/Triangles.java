package io.bcl4j.graph.kernel;

import io.bcl4j.containers.Exchange;
import io.bcl4j.core.Team;
import io.bcl4j.graph.store.Csr;
import io.bcl4j.graph.store.Rows;
import io.bcl4j.graph.store.Store;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Orders the vertices by degree, and keeps each one's later neighbours, of which even a huge vertex
 * has few. A triangle is then u, a later neighbour v, and a later neighbour of both. u's list goes
 * once to each rank that owns a vertex in it, and that counts for all its v.
 */
public final class Triangles {
  private final Store graph;
  private final Team team;
  private final int first;
  private final int[][] later;
  private final long[] marks;
  private long count;

  public Triangles(Store graph) {
    this.graph = graph;
    this.team = graph.team();
    this.first = graph.first();
    this.later = new int[graph.end() - first][];
    this.marks = Bits.forVertices(graph.vertices());
    Arrays.fill(later, new int[0]);
  }

  /** Collective. */
  public long count() {
    int[] degrees = new int[later.length];
    for (Csr edges : graph.bothWays()) {
      int[] oneWay = edges.ownDegrees();
      Arrays.setAll(degrees, i -> degrees[i] + oneWay[i]); // An overflow only changes the order.
    }
    graph.bothWays().forEach(edges -> keepLater(edges.rows(), degrees));
    try (Exchange<int[]> lists = Exchange.open(team, Codecs.INTS, (list, _) -> countFor(list))) {
      for (int[] list : later) {
        for (int i = 0, last = -1; i < list.length && list.length > 1; i++) {
          int owner = graph.partition().ownerOf(list[i]);
          if (owner != last) {
            lists.send(owner, list);
          }
          last = owner;
        }
      }
    }
    return team.allReduce(count, Long::sum);
  }

  /** Collective. */
  private void keepLater(Rows rows, int[] ownDegrees) {
    Ints[] rests = Ints.forEachRank(team);
    try (NeighbourValues degrees = new NeighbourValues(graph, rows)) {
      for (int i = 0; i < later.length; i++) {
        degrees.set(first + i, ownDegrees[i]);
      }
      degrees.share();
      Ints own = new Ints();
      for (int vertex = rows.from(); vertex < rows.to(); vertex++) {
        if (vertex < first) {
          int degree = 0;
          for (Csr edges : graph.bothWays()) {
            degree += edges.degreeOf(vertex);
          }
          filter(rows, degrees, vertex, degree, rests[graph.partition().ownerOf(vertex)]);
        } else {
          filter(rows, degrees, vertex, ownDegrees[vertex - first], own);
          join(vertex - first, own.take());
        }
      }
      Ints.exchange(team, rests).forEach(rest -> join(later.length - 1, rest));
    }
  }

  private static void filter(
      Rows rows, NeighbourValues degrees, int vertex, int degree, Ints kept) {
    for (long edge = rows.start(vertex); edge < rows.end(vertex); edge++) {
      double other = degrees.ofTarget(edge);
      if (other > degree || (other == degree && rows.target(edge) > vertex)) {
        kept.add(rows.target(edge));
      }
    }
  }

  private void join(int index, int[] more) {
    if (more.length > 0) {
      later[index] =
          later[index].length == 0
              ? more
              : Ints.sortedDistinct(
                  IntStream.concat(Arrays.stream(later[index]), Arrays.stream(more)).toArray());
    }
  }

  private void countFor(int[] list) {
    for (int vertex : list) {
      Bits.set(marks, vertex);
    }
    for (int vertex : list) {
      if (vertex >= first && vertex - first < later.length) {
        count += countMarked(later[vertex - first]);
      }
    }
    for (int vertex : list) {
      Bits.clearAround(marks, vertex);
    }
  }

  private int countMarked(int[] vertices) {
    int marked = 0;
    for (int vertex : vertices) {
      marked += Bits.get(marks, vertex);
    }
    return marked;
  }
}
