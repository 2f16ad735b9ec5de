package io.bcl4j.examples.bfs;

import io.bcl4j.containers.DLongMap.EntryConsumer;
import io.bcl4j.containers.Exchange;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;

/**
 * Breadth-first search, a level at a time. Each rank sends the neighbours of its part of the
 * frontier to their owners. Those that an owner has not seen yet are its part of the next frontier.
 */
final class Bfs {
  private static final long UNSEEN = -1;

  private final Graph graph;
  private final long[] distances;

  /** This rank's vertices in the order in which they were reached. */
  private final int[] reached;

  private int reachedCount;
  private long level;

  private Bfs(Graph graph) {
    this.graph = graph;
    this.distances = new long[graph.localSize()];
    this.reached = new int[graph.localSize()];
    Arrays.fill(distances, UNSEEN);
  }

  /** Collective. Searches from a vertex of the graph. */
  static Bfs from(Team team, Graph graph, long source) {
    Bfs bfs = new Bfs(graph);
    try (Exchange<Long> visits = Exchange.open(team, Codecs.LONG, (id, _) -> bfs.visit(id))) {
      if (team.rank() == 0) {
        visits.send(graph.owner(source), source);
      }
      bfs.search(team, visits);
    }
    return bfs;
  }

  private void search(Team team, Exchange<Long> visits) {
    for (int next = 0; ; ) {
      visits.flush();
      // A quicker rank's visits for the next level may arrive inside the reduction, so move on
      // first.
      int frontierEnd = reachedCount;
      level++;
      if (team.allReduce(frontierEnd - next, Long::sum) == 0) {
        return;
      }
      for (; next < frontierEnd; next++) {
        graph.forEachNeighbour(reached[next], id -> visits.send(graph.owner(id), id));
      }
    }
  }

  private void visit(long id) {
    int vertex = graph.localNumber(id);
    if (distances[vertex] == UNSEEN) {
      distances[vertex] = level;
      reached[reachedCount++] = vertex;
    }
  }

  /** Visits the id and the distance of each of this rank's vertices that was reached. */
  void localForEach(EntryConsumer action) {
    for (int i = 0; i < reachedCount; i++) {
      action.accept(graph.id(reached[i]), distances[reached[i]]);
    }
  }
}
