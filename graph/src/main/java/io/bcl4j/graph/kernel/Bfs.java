package io.bcl4j.graph.kernel;

import io.bcl4j.core.Team;
import io.bcl4j.graph.store.Partition;
import io.bcl4j.graph.store.Rows;
import io.bcl4j.graph.store.Store;
import java.util.Arrays;

/**
 * Breadth-first search that switches direction, after Beamer, Asanović and Patterson. While the
 * frontier has few edges it pushes along them. Otherwise each vertex that is left looks for a
 * neighbour that has been reached, and stops at the first.
 *
 * <p>A rank announces a vertex at most once, to all ranks that hold a part of its row.
 */
public final class Bfs {
  /** Pulling wins once the frontier has about this share of the edges that are left. */
  private static final int PULL_FROM_ONE_IN = 15;

  private final Team team;
  private final Partition partition;
  private final Rows out;
  private final Rows in;
  private final int[] distances;
  private final Ints[] announced;
  private final long[] reached;

  public Bfs(Store graph) {
    this.team = graph.team();
    this.partition = graph.partition();
    this.out = graph.out().rows();
    this.in = graph.directed() ? graph.in().rows() : out;
    this.distances = new int[out.to() - out.from()];
    this.announced = Ints.forEachRank(team);
    this.reached = Bits.forVertices(graph.vertices());
    Arrays.fill(distances, -1);
  }

  /** Collective. Returns the distances of this rank's rows. */
  public int[] from(int source) {
    reach(source);
    long edgesLeft = out.edges();
    Ints frontier = new Ints();
    for (int level = 0; ; level++) {
      long edges = 0;
      for (int[] vertices : Ints.exchange(team, announced)) {
        edges += admit(vertices, level, frontier);
      }
      long[] sums = team.allReduce(new long[] {edges, edgesLeft}, Long::sum);
      edgesLeft -= edges;
      int[] vertices = frontier.take();
      if (sums[0] == 0) {
        return distances;
      } else if (sums[0] * PULL_FROM_ONE_IN > Math.max(sums[1], partition.vertices())) {
        pull(team.allReduce(reached, (a, b) -> a | b));
      } else {
        push(vertices);
      }
    }
  }

  /** Returns the number of the edges that the new ones have here. */
  private long admit(int[] vertices, int level, Ints frontier) {
    long edges = 0;
    for (int vertex : vertices) {
      if (distances[vertex - out.from()] < 0) {
        distances[vertex - out.from()] = level;
        Bits.set(reached, vertex);
        frontier.add(vertex);
        edges += out.end(vertex) - out.start(vertex);
      }
    }
    return edges;
  }

  private void push(int[] frontier) {
    for (int vertex : frontier) {
      for (long edge = out.start(vertex); edge < out.end(vertex); edge++) {
        if (Bits.get(reached, out.target(edge)) == 0) {
          reach(out.target(edge));
        }
      }
    }
  }

  private void pull(long[] reachedBefore) {
    System.arraycopy(reachedBefore, 0, reached, 0, reached.length);
    for (int vertex = in.from(); vertex < in.to(); vertex++) {
      if (distances[vertex - in.from()] < 0 && hasNeighbourIn(reachedBefore, vertex)) {
        reach(vertex);
      }
    }
  }

  private boolean hasNeighbourIn(long[] set, int vertex) {
    for (long edge = in.start(vertex); edge < in.end(vertex); edge++) {
      if (Bits.get(set, in.target(edge)) == 1) {
        return true;
      }
    }
    return false;
  }

  private void reach(int vertex) {
    Bits.set(reached, vertex);
    for (int rank = partition.ownerOf(vertex); partition.firstRow(rank) <= vertex; rank++) {
      announced[rank].add(vertex);
    }
  }
}
