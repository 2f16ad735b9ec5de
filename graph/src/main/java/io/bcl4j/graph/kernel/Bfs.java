package io.bcl4j.graph.kernel;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Team;
import io.bcl4j.graph.store.Partition;
import io.bcl4j.graph.store.Rows;
import io.bcl4j.graph.store.Store;
import java.lang.foreign.MemorySegment;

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

  /** Bounds the vertices that a rank sends in one exchange, and those that it receives. */
  private static final int ANNOUNCED_AT_ONCE = 1 << 18;

  private final Team team;
  private final Partition partition;
  private final Rows out;
  private final Rows in;
  private final Ints[] announced;
  private final int announcedToEach;
  private final Bits reached;
  private final Bits reachedBefore;

  /** For each row, its distance plus 1, or 0 if it has not been reached. */
  private final MemorySegment levels;

  /** The vertices of this rank's rows, in the order in which they were reached. */
  private final MemorySegment queue;

  private int queued;
  private int level = 1;

  /** The number of edges that the vertices of the current level have here. */
  private long frontierEdges;

  private Bfs(Store graph, Scratch scratch) {
    this.team = graph.team();
    this.partition = graph.partition();
    this.out = graph.out().rows();
    this.in = graph.in().rows();
    this.announced = Ints.forEachRank(team);
    this.announcedToEach = Math.ceilDiv(ANNOUNCED_AT_ONCE, team.size());
    this.reached = Bits.forVertices(scratch, graph.vertices());
    this.reachedBefore = Bits.forVertices(scratch, graph.vertices());
    this.levels = scratch.allocate(out.to() - out.from(), Integer.BYTES);
    this.queue = scratch.allocate(out.to() - out.from(), Integer.BYTES);
  }

  /** Collective. Returns each vertex's distance from a source, or -1. */
  public static DArray<Long> distances(Store graph, int source) {
    try (Scratch scratch = new Scratch(graph.team())) {
      Bfs search = new Bfs(graph, scratch);
      search.from(source);
      return graph.newValues(vertex -> search.levelOf(vertex) - 1);
    }
  }

  private int levelOf(int vertex) {
    return levels.getAtIndex(JAVA_INT, vertex - out.from());
  }

  private void from(int source) {
    reach(source);
    long edgesLeft = out.edges();
    for (int expanded = 0; ; ) {
      for (boolean others = true; others; ) {
        others = exchange(false);
      }
      long[] sums = team.allReduce(new long[] {frontierEdges, edgesLeft}, Long::sum);
      edgesLeft -= frontierEdges;
      frontierEdges = 0;
      level++;
      int frontierEnd = queued;
      if (sums[0] == 0) {
        return;
      } else if (sums[0] * PULL_FROM_ONE_IN > Math.max(sums[1], partition.vertices())) {
        reached.unite(team);
        reachedBefore.words().copyFrom(reached.words());
        pull();
      } else {
        push(expanded, frontierEnd);
      }
      expanded = frontierEnd;
    }
  }

  /**
   * Collective. Delivers the announced vertices, and returns whether any rank has more in this
   * level. A rank calls this whenever one of its lists is full, and then until no rank has more. A
   * small level thus costs one collective, where a shuffle would cost many.
   */
  private boolean exchange(boolean more) {
    for (Ints list : announced) {
      list.add(more ? 1 : 0);
    }
    boolean anyMore = false;
    for (int[] received : Ints.exchange(team, announced)) {
      for (int i = 0; i < received.length - 1; i++) {
        admit(received[i]);
      }
      anyMore |= received[received.length - 1] == 1;
    }
    return anyMore;
  }

  private void admit(int vertex) {
    if (levelOf(vertex) == 0) {
      levels.setAtIndex(JAVA_INT, vertex - out.from(), level);
      reached.set(vertex);
      queue.setAtIndex(JAVA_INT, queued++, vertex);
      frontierEdges += out.end(vertex) - out.start(vertex);
    }
  }

  private void push(int from, int to) {
    for (int i = from; i < to; i++) {
      pushFrom(queue.getAtIndex(JAVA_INT, i));
    }
  }

  private void pushFrom(int vertex) {
    for (long edge = out.start(vertex), end = out.end(vertex); edge < end; edge++) {
      int target = out.target(edge);
      if (reached.get(target) == 0) {
        reach(target);
      }
    }
  }

  private void pull() {
    for (int vertex = in.from(); vertex < in.to(); vertex++) {
      if (levelOf(vertex) == 0 && hasReachedNeighbour(vertex)) {
        reach(vertex);
      }
    }
  }

  private boolean hasReachedNeighbour(int vertex) {
    for (long edge = in.start(vertex), end = in.end(vertex); edge < end; edge++) {
      if (reachedBefore.get(in.target(edge)) == 1) {
        return true;
      }
    }
    return false;
  }

  private void reach(int vertex) {
    reached.set(vertex);
    for (int rank = partition.ownerOf(vertex); partition.firstRow(rank) <= vertex; rank++) {
      announced[rank].add(vertex);
      if (announced[rank].size() == announcedToEach) {
        exchange(true);
      }
    }
  }
}
