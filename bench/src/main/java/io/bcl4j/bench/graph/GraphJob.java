package io.bcl4j.bench.graph;

import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.DArray;
import io.bcl4j.core.Bcl;
import io.bcl4j.graph.DGraph;
import io.bcl4j.graph.GraphReader;
import io.bcl4j.graph.Graphs;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The ranks of {@link GraphBenchmark}. Searches start at the vertex of the first edge. */
public final class GraphJob {
  static final String BFS = "BFS";
  static final String COMPONENTS = "components";
  static final String PAGE_RANK = "PageRank, a round";
  static final String TRIANGLES = "triangles";
  static final String MEMORY = "memory";
  static final String OF_THE_BUDGET = "times 6 B an edge and 32 a vertex";

  private static final int ROUNDS = 20;

  private GraphJob() {}

  /** Takes the file, the number of samples, and how many of those count triangles too. */
  public static void main(String[] args) throws IOException {
    try (Bcl bcl = Bcl.init()) {
      long before = bytesInUse();
      GraphReader.Result input = GraphReader.of().readInputs(bcl, List.of(args[0]));
      DGraph graph = input.graph();
      bcl.barrier();
      long bytes = bcl.allReduce(bytesInUse() - before, Long::sum);
      if (bcl.rank() == 0) {
        Samples.print(
            MEMORY, OF_THE_BUDGET, bytes / (12.0 * graph.edgeCount() + 32.0 * graph.vertexCount()));
      }
      for (int sample = -2; sample < Integer.parseInt(args[1]); sample++) {
        boolean warmUp = sample < 0;
        Samples.time(
            bcl,
            warmUp,
            BFS,
            1,
            () -> Graphs.distances(graph, input.firstVertex().orElseThrow()).close());
        Samples.time(bcl, warmUp, COMPONENTS, 1, () -> Graphs.components(graph).close());
        try (DArray<Double> scores = graph.newValues(Codecs.DOUBLE)) {
          Samples.time(
              bcl,
              warmUp,
              PAGE_RANK,
              ROUNDS,
              () ->
                  Samples.check(
                      Graphs.refinePageRank(graph, scores, 0.85, 0, ROUNDS) < 1e-3, "the ranks"));
        }
        if (!warmUp && sample < Integer.parseInt(args[2])) {
          long[] count = {0};
          Samples.time(bcl, false, TRIANGLES, 1, () -> count[0] = Graphs.triangles(graph));
          if (bcl.rank() == 0) {
            Samples.print(TRIANGLES, "found", (double) count[0]);
          }
        }
      }
    }
  }

  /** The live heap, and the shared memory that this process has touched. */
  private static long bytesInUse() throws IOException {
    System.gc();
    long shared =
        Files.readAllLines(Path.of("/proc/self/smaps_rollup")).stream()
            .filter(line -> line.startsWith("Pss_Shmem:"))
            .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
            .sum();
    return 1024 * shared + Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}
