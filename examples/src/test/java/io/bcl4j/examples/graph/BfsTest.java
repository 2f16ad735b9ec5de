package io.bcl4j.examples.graph;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.testkit.HostileBackend;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares with a sequential search. */
class BfsTest {
  private record Edge(long from, long to) {}

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "1, false, 2000, 2500, false",
    "2, false, 30000, 40000, false",
    "2, true, 2000, 4000, false",
    "3, true, 50, 2000, false",
    "5, false, 2000, 1500, false",
    "7, true, 3, 4, false",
    "2, true, 2000, 4000, true",
    "3, false, 20000, 30000, true",
    "4, false, 500, 400, true"
  })
  void randomGraphs(int ranks, boolean directed, int vertices, int edgeCount, boolean hostile)
      throws IOException {
    List<Edge> edges = random(vertices, edgeCount);
    String[] arguments = arguments(edges, directed);

    if (hostile) {
      Bcl.run(
          ranks,
          new HostileBackend(ranks),
          bcl -> assertThat(BfsCommand.run(bcl, arguments)).isZero());
    } else {
      Bcl.run(ranks, bcl -> assertThat(BfsCommand.run(bcl, arguments)).isZero());
    }

    assertDistances(edges, directed);
  }

  @Test
  void aLongPathKeepsItsLevelsApart() throws IOException {
    List<Edge> edges = LongStream.range(-500, 500).mapToObj(v -> new Edge(v, v + 1)).toList();
    String[] arguments = arguments(edges, false);

    Bcl.run(3, bcl -> assertThat(BfsCommand.run(bcl, arguments)).isZero());

    assertDistances(edges, false);
  }

  @Test
  @Tag("long")
  void breaksNoPromise() throws IOException {
    List<Edge> edges = random(10_000, 15_000);

    LocalJob.Result result =
        LocalJob.of(BfsCommand.class)
            .environment("BCL_CHECK", "1")
            .arguments(arguments(edges, false))
            .run();

    assertThat(result).isEqualTo(new LocalJob.Result(0, "", ""));
    assertDistances(edges, false);
  }

  /** The first edges lead from the source, so that it reaches more than itself. */
  private static List<Edge> random(int vertices, int edgeCount) {
    Random random = new Random(vertices + edgeCount);
    long[] ids = random.longs(vertices).toArray();
    ids[0] = Long.MIN_VALUE;
    ids[1] = Long.MAX_VALUE;
    ids[2] = 0;
    List<Edge> edges = new ArrayList<>();
    for (int i = 0; i < edgeCount; i++) {
      edges.add(
          new Edge(ids[i < 10 ? 0 : random.nextInt(vertices)], ids[random.nextInt(vertices)]));
    }
    return edges;
  }

  private String[] arguments(List<Edge> edges, boolean directed) throws IOException {
    Path input =
        Files.write(
            folder.resolve("edges"), edges.stream().map(e -> e.from() + " " + e.to()).toList());
    return new String[] {
      "--source",
      "" + edges.getFirst().from(),
      "--directed=" + directed,
      "-o",
      folder.resolve("out").toString(),
      input.toString()
    };
  }

  private void assertDistances(List<Edge> edges, boolean directed) throws IOException {
    Map<Long, List<Long>> neighbours = new HashMap<>();
    for (Edge edge : edges) {
      neighbours.computeIfAbsent(edge.from(), _ -> new ArrayList<>()).add(edge.to());
      if (!directed) {
        neighbours.computeIfAbsent(edge.to(), _ -> new ArrayList<>()).add(edge.from());
      }
    }
    Map<Long, Long> distances = new HashMap<>(Map.of(edges.getFirst().from(), 0L));
    for (Queue<Long> queue = new ArrayDeque<>(distances.keySet()); !queue.isEmpty(); ) {
      long vertex = queue.remove();
      for (long next : neighbours.getOrDefault(vertex, List.of())) {
        if (distances.putIfAbsent(next, distances.get(vertex) + 1) == null) {
          queue.add(next);
        }
      }
    }
    assertThat(Files.readAllLines(folder.resolve("out")).stream().sorted().toList())
        .hasSizeGreaterThan(1)
        .isEqualTo(
            distances.entrySet().stream()
                .map(e -> e.getKey() + "\t" + e.getValue())
                .sorted()
                .toList());
  }
}
