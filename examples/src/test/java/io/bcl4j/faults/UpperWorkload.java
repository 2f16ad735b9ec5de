package io.bcl4j.faults;

import static io.bcl4j.faults.Workload.expect;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.graph.DGraph;
import io.bcl4j.graph.GraphBuilder;
import io.bcl4j.graph.Graphs;
import io.bcl4j.numeric.DDenseMatrix;
import io.bcl4j.numeric.DGrid;
import io.bcl4j.numeric.DMatrix;
import io.bcl4j.numeric.DSparseMatrix;
import io.bcl4j.numeric.GridShape;
import io.bcl4j.numeric.Matrices;
import io.bcl4j.numeric.Tiling;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.tasks.Tasks;
import java.util.concurrent.CompletionException;

/** The parts of the {@link Workload} that use the modules above the containers. */
record UpperWorkload(Team team, Runnable hazard) {
  private static final int SIZE = 12;

  void callAndSteal() {
    try (DLongMap counts = DLongMap.create(team, 1);
        Tasks tasks = Tasks.open(team)) {
      int next = (team.rank() + 1) % team.size();
      tasks.finish(
          () -> {
            for (long i = 0; i < SIZE; i++) {
              long key = i;
              tasks.run(next, () -> tasks.spawn(() -> counts.addTo(key, 1)));
            }
          });
      hazard.run();
      team.barrier();
      try {
        expect(
            (long) team.size(),
            tasks.call(next, Codecs.LONG, () -> counts.getOrDefault(0, 0)).join());
      } catch (CompletionException e) {
        throw e.getCause() instanceof JobFailedException failed ? failed : e;
      }
    }
  }

  void searchGraph() {
    GraphBuilder builder = GraphBuilder.of(team);
    for (long i = team.rank(); i < SIZE; i += team.size()) {
      hazard.run();
      builder.addEdge(i, (i + 1) % SIZE);
      builder.addEdge(i, (i + 2) % SIZE);
    }
    try (DGraph graph = builder.build();
        DArray<Long> distances = Graphs.distances(graph, 0);
        DArray<Long> components = Graphs.components(graph)) {
      expect(SIZE / 4L, distances.get(SIZE / 2));
      expect(0L, components.get(SIZE - 1));
      expect((long) SIZE, Graphs.triangles(graph));
    }
  }

  /** A stationary A has ranks hold the locks of other ranks' tiles. */
  void multiply() {
    try (DDenseMatrix ones =
        DDenseMatrix.create(team, SIZE, SIZE, new Tiling(3, 4, 1, team.size()))) {
      ones.fill((_, _) -> 1);
      hazard.run();
      try (DSparseMatrix sparse = DSparseMatrix.copyOf(ones);
          DMatrix mixed = Matrices.multiply(ones, ones, Matrices.Option.STATIONARY_A);
          DMatrix squared = Matrices.multiply(sparse, sparse)) {
        expect((double) SIZE, mixed.get(1, 2));
        expect((double) SIZE, squared.get(2, 1));
      }
    }
  }

  void exchangeGhosts() {
    try (DGrid grid = DGrid.create(team, GridShape.of(SIZE).ghosts(1).periodic())) {
      grid.fill((i, _, _) -> i);
      for (int step = 0; step < SIZE; step++) {
        grid.startExchange();
        hazard.run();
        grid.finishExchange();
      }
      int ghost = grid.local().box().to(0);
      expect((double) (ghost % SIZE), grid.local().get(ghost, 0, 0));
    }
  }
}
