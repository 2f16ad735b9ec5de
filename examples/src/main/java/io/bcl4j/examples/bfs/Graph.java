package io.bcl4j.examples.bfs;

import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.Exchange;
import io.bcl4j.containers.Promise;
import io.bcl4j.core.Team;
import io.bcl4j.io.InputFiles;
import io.bcl4j.io.Lines;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongConsumer;

/**
 * A graph that is spread over the ranks. Each vertex has an owner, which holds its neighbours and
 * gives it a local number, from 0.
 */
final class Graph {
  static final int ABSENT = -1;

  private static final long EXPECTED_VERTICES = 1 << 16;

  /** Tells an owner of its vertex, and of the other end of an edge that may lead there. */
  record EdgeEnd(long id, long other, boolean leadsThere) {}

  private static final class Vertex {
    final long id;
    long[] neighbours = new long[1];
    int degree;

    Vertex(long id) {
      this.id = id;
    }

    void add(long neighbour) {
      if (degree == neighbours.length) {
        neighbours = Arrays.copyOf(neighbours, 2 * degree);
      }
      neighbours[degree++] = neighbour;
    }
  }

  private final DLongMap numbers;
  private final List<Vertex> vertices = new ArrayList<>();

  private OptionalLong firstVertex = OptionalLong.empty();

  private Graph(Team team) {
    this.numbers = DLongMap.create(team, EXPECTED_VERTICES).promising(Promise.LOCAL);
  }

  /** Collective. Sends each edge to the owners of its ends. The graph closes with the team. */
  static Graph read(Team team, List<String> names, boolean directed) throws IOException {
    InputFiles files = InputFiles.open(team, names, Lines.FORMAT, "checking");
    Graph graph = new Graph(team);
    try (Exchange<EdgeEnd> ends =
        Exchange.open(team, Codecs.of(EdgeEnd.class), (end, _) -> graph.add(end))) {
      EdgeParser parser =
          new EdgeParser(
              (from, to) -> {
                ends.send(graph.owner(from), new EdgeEnd(from, to, true));
                ends.send(graph.owner(to), new EdgeEnd(to, from, !directed));
              });
      files.read("reading", Lines.parser(parser));
      graph.firstVertex = parser.firstVertex(team);
    }
    files.verify();
    return graph;
  }

  /** Returns the first vertex of the first edge, if there is one. */
  OptionalLong firstVertex() {
    return firstVertex;
  }

  private void add(EdgeEnd end) {
    int number = localNumber(end.id());
    if (number == ABSENT) {
      number = vertices.size();
      numbers.put(end.id(), number);
      vertices.add(new Vertex(end.id()));
    }
    if (end.leadsThere()) {
      vertices.get(number).add(end.other());
    }
  }

  int owner(long id) {
    return numbers.rankOf(id);
  }

  /** Returns the number of an id that this rank owns, or {@link #ABSENT} if no edge has it. */
  int localNumber(long id) {
    return (int) numbers.getOrDefault(id, ABSENT);
  }

  int localSize() {
    return vertices.size();
  }

  long id(int number) {
    return vertices.get(number).id;
  }

  void forEachNeighbour(int number, LongConsumer action) {
    Vertex vertex = vertices.get(number);
    for (int i = 0; i < vertex.degree; i++) {
      action.accept(vertex.neighbours[i]);
    }
  }
}
