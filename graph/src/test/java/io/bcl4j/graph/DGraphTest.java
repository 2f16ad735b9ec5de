package io.bcl4j.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.graph.DGraph.Trait;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.HostileBackend;
import io.bcl4j.testkit.RankTest;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DGraphTest {
  private static DGraph flights(Team team) {
    GraphBuilder builder = GraphBuilder.of(team, Trait.DIRECTED, Trait.WEIGHTED, Trait.NAMED);
    builder.addEdge("Oslo", "Århus", 0.5); // On every rank.
    if (team.rank() == team.size() - 1) {
      builder.addEdge("Oslo", "Bern", 3);
      builder.addEdge("Oslo", "Bern", 2);
      builder.addEdge("Bern", "Oslo");
      builder.addEdge("", "", 9);
    }
    return builder.build();
  }

  private static void checkFlights(DGraph graph) {
    assertThat(graph.names(new long[] {0, 1, 2, 3})).containsExactly("", "Bern", "Oslo", "Århus");
    assertThat(graph.edgeCount()).isEqualTo(3);
    assertThat(graph.vertexOf("Oslo")).hasValue(2);
    assertThat(graph.vertexOf("Rome")).isEmpty();
    assertThat(graph.neighbours(2)).containsExactly(1, 3);
    assertThat(graph.weights(2)).containsExactly(2, 0.5);
    assertThat(graph.inNeighbours(3)).containsExactly(2);
    assertThat(List.of(graph.degree(0), graph.degree(3), graph.inDegree(3)))
        .containsExactly(0L, 0L, 1L);
  }

  /** A ring of 5,000 even ids, each also joined with -1. */
  private static DGraph wheel(Team team) {
    GraphBuilder builder = GraphBuilder.of(team);
    LongStream.range(0, team.rank() == 0 ? 5000 : 0)
        .parallel()
        .forEach(
            i -> {
              builder.addEdge(2 * i, (2 * i + 2) % 10_000);
              builder.addEdge(-1, 2 * i);
            });
    return builder.build();
  }

  private static void checkWheel(DGraph graph) {
    assertThat(graph.edgeCount()).isEqualTo(10_000);
    assertThat(graph.neighbours(0)).isEqualTo(LongStream.rangeClosed(1, 5000).toArray());
    assertThat(graph.neighbours(5000)).containsExactly(0, 1, 4999);
    assertThat(graph.weights(5000)).containsExactly(1, 1, 1);
    assertThat(graph.id(5000)).isEqualTo(9998);
  }

  @RankTest(ranks = 3)
  void anyRankReadsAnyVertex(Bcl bcl) {
    DGraph graph = flights(bcl);
    checkFlights(graph);
    assertThatThrownBy(() -> graph.degree(4)).isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(() -> Graphs.distances(graph, bcl.rank()))
        .hasMessageContaining("same arguments");
    graph.close();
    assertThatThrownBy(() -> graph.degree(0)).hasMessageContaining("DGraph is closed");
    assertThatThrownBy(() -> Graphs.triangles(graph)).hasMessageContaining("DGraph is closed");
  }

  @RankTest(ranks = 3)
  void namesAreNumberedInTheOrderOfStrings(Bcl bcl) {
    String units = "\0a~\177\u00e9\u0100\ud83d\ude00\ue000\uffff";
    Random random = new Random(1);
    List<String> names =
        Stream.generate(
                () ->
                    random
                        .ints(random.nextInt(12), 0, units.length())
                        .mapToObj(i -> units.substring(i, i + 1))
                        .collect(Collectors.joining()))
            .limit(500)
            .toList();
    GraphBuilder builder = GraphBuilder.of(bcl, Trait.NAMED);
    names.stream().skip(100L * bcl.rank()).limit(300).forEach(builder::addVertex);
    try (DGraph graph = builder.build()) {
      assertThat(graph.names(LongStream.range(0, graph.vertexCount()).toArray()))
          .isEqualTo(names.stream().distinct().sorted().toList());
    }
  }

  @Test
  void aHugeVertexIsSpreadOverTheRanks() {
    Bcl.run(
        16,
        bcl -> {
          DGraph graph = wheel(bcl);
          checkWheel(graph);
          long[] held = {0};
          graph.localForEachEdge((_, _, _) -> held[0]++);
          assertThat(bcl.allReduce(held[0], Long::sum)).isEqualTo(20_000);
          assertThat(held[0]).isLessThan(20_000 / 16 * 3 / 2);
        });
  }

  @Test
  void checkpointsLoadOnOtherTeamsAndPageRankGoesOn(@TempDir Path folder) {
    Bcl.run(
        3,
        bcl -> {
          DGraph graph = flights(bcl);
          graph.save(folder.resolve("flights"));
          wheel(bcl).save(folder.resolve("wheel"));
          DArray<Double> scores = graph.newValues(Codecs.DOUBLE);
          assertThat(Graphs.refinePageRank(graph, scores, 0.85, 0, 3)).isGreaterThan(1e-3);
          scores.save(folder.resolve("scores"));
        });
    Bcl.run(
        2,
        new HostileBackend(2),
        bcl -> {
          checkWheel(DGraph.load(bcl, folder.resolve("wheel")));
          DGraph graph = DGraph.load(bcl, folder.resolve("flights"));
          checkFlights(graph);
          DArray<Double> scores = DArray.load(bcl, Codecs.DOUBLE, folder.resolve("scores"));
          assertThat(Graphs.refinePageRank(graph, scores, 0.85, 1e-9, 1000)).isLessThan(1e-9);
          assertThat(scores.getDouble(2))
              .isCloseTo(Graphs.pageRank(graph).getDouble(2), within(1e-12));
          assertThatThrownBy(() -> DGraph.load(bcl, folder.resolve("scores")))
              .hasMessageContaining("of the kind 'array'");
        });
  }

  /** Never regenerate these files. */
  @Test
  void releasedCheckpointsLoad() {
    Path folder = Path.of("src/test/resources/checkpoints/v1");
    Bcl.run(
        2,
        bcl -> {
          checkFlights(DGraph.load(bcl, folder.resolve("flights.bcl")));
          checkWheel(DGraph.load(bcl, folder.resolve("wheel.bcl")));
        });
  }

  @RankTest(ranks = 3)
  void aBuildThatFailsDoesSoOnAllRanks(Bcl bcl) {
    assertThatThrownBy(
            () ->
                (bcl.rank() == 1 ? GraphBuilder.of(bcl, Trait.DIRECTED) : GraphBuilder.of(bcl))
                    .build())
        .hasMessageContaining("same arguments");
    GraphBuilder builder = GraphBuilder.of(bcl, Trait.WEIGHTED);
    assertThatThrownBy(() -> builder.addVertex("a")).hasMessageContaining("NAMED");
    builder.addEdge(1, 2, 1);
    assertThatThrownBy(() -> builder.build((_, _) -> Double.parseDouble("x")))
        .hasMessageContaining("\"x\"");
    assertThatThrownBy(() -> builder.addEdge(1, 3)).hasMessageContaining("has been used");
    GraphBuilder counts = GraphBuilder.of(bcl, Trait.WEIGHTED);
    counts.addEdge(1, 2);
    assertThat(counts.build(Double::sum).weights(1)).containsExactly(3);
  }
}
