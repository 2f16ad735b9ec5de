package io.bcl4j.bench.graph;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.MissingException;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Spark;
import io.bcl4j.bench.harness.Way;
import io.bcl4j.bench.harness.Workshop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A Kronecker graph of scale 20, or 16 in the quick mode. GraphX would take too long for that, so
 * the full mode compares with it at scale 17.
 */
public final class GraphBenchmark implements Benchmark {
  private static final String PYTHON = "/usr/bin/python3";
  private static final String SHM = Way.SHM.label() + ", ";
  private static final String SMALL = "scale 17, ";

  public GraphBenchmark() {}

  @Override
  public String name() {
    return "graph";
  }

  @Override
  public String summary() {
    return "BFS, components, PageRank and triangles, beside igraph and Spark GraphX";
  }

  @Override
  public Set<Way> ways() {
    return Set.of(Way.SHM, Way.UCX_TCP);
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    MissingException.requireFile(
        Path.of("/usr/lib/python3/dist-packages/igraph"), "python3-igraph");
    try (Workshop shop = new Workshop()) {
      Path edges = shop.resolve("edges");
      Kronecker.write(session.choose(16, 20), 1, edges);
      int samples = session.choose(1, 5);
      session.job(SHM, Way.SHM.job(GraphJob.class), edges, samples, session.choose(1, 2));
      session.atMost(SHM + GraphJob.MEMORY, GraphJob.OF_THE_BUDGET, 1);
      for (Way way : session.picked(Way.UCX_TCP)) {
        session.job(way.label() + ", ", way.job(GraphJob.class), edges, samples, 0);
        session.atMost(way.label() + ", " + GraphJob.PAGE_RANK, 2, SHM + GraphJob.PAGE_RANK);
      }
      shop.run(Workshop.bcl("--version"), Map.of()); // Builds, if need be.
      for (int round = 0; round < session.choose(1, 3); round++) {
        session.add(
            "bcl bfs, whole process",
            "s",
            shop.run(Workshop.bcl("bfs -n 2 -b shm -o distances edges"), Map.of()).seconds());
      }
      String script = Workshop.home().resolve("bench/igraph/kernels.py").toString();
      session.collect(
          "igraph, ",
          Files.readString(
              shop.run(List.of(PYTHON, script, "edges", "" + samples), Map.of()).output()));
      for (String kernel : List.of(GraphJob.BFS, GraphJob.COMPONENTS)) {
        session.speedUp(kernel + ", against igraph", SHM + kernel, "igraph, " + kernel, 1);
      }
      if (session.choose(0, 1) == 1) {
        besideGraphX(session, shop, edges);
      }
    }
  }

  private static void besideGraphX(Session session, Workshop shop, Path edges)
      throws IOException, InterruptedException {
    Kronecker.write(17, 1, edges);
    session.job(SMALL, Way.SHM.job(GraphJob.class), edges, 3, 3);
    session.collect(
        "GraphX, ",
        Files.readString(shop.run(Spark.command(shop, "SparkGraph", "edges"), Map.of()).output()));
    Samples.check(
        session.figure(SMALL + GraphJob.TRIANGLES, "found").median()
            == session.figure("GraphX, " + GraphJob.TRIANGLES, "found").median(),
        "GraphX's triangles");
    for (String kernel : List.of(GraphJob.PAGE_RANK, GraphJob.TRIANGLES)) {
      session.speedUp(kernel + ", against GraphX", SMALL + kernel, "GraphX, " + kernel, 10);
    }
  }
}
