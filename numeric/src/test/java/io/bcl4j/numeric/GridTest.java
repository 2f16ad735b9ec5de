package io.bcl4j.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.RankProgram;
import io.bcl4j.core.Team;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GridTest {
  private static double value(int i, int j, int k) {
    return 1 + 10_000 * i + 100 * j + k;
  }

  @RankTest(ranks = 3)
  void ghostsMirrorTheirCells(Bcl bcl) {
    checkRandomGrids(bcl, 8);
  }

  @RankTest(ranks = 6)
  @RunOn({"shm", "hostile", "hostile-card"})
  void soTheyDoOnLargerAndSmallerTeams(Bcl bcl) {
    checkRandomGrids(bcl, 15);
    try (Team part = bcl.split(Math.max(bcl.rank(), 3), -bcl.rank())) {
      checkRandomGrids(part, 15);
    }
  }

  /** Some blocks are empty, and some ghosts reach past a neighbour or around the whole grid. */
  private static void checkRandomGrids(Team team, int count) {
    Random random = new Random(team.size());
    for (int round = 0; round < count; round++) {
      int[] sizes = random.ints(1 + round % 3, 1, 8).toArray();
      int[] periodic = IntStream.range(0, sizes.length).filter(_ -> random.nextBoolean()).toArray();
      int ghosts = random.nextInt(4);
      boolean corners = random.nextBoolean();
      GridShape shape = GridShape.of(sizes).ghosts(ghosts);
      shape = shape.periodic(periodic);
      try (DGrid grid = DGrid.create(team, corners ? shape.corners() : shape)) {
        LocalGrid local = grid.local();
        Box own = local.box();
        for (int step = 1; step < 5; step++) {
          int factor = step;
          own.forEach((i, j, k) -> local.set(i, j, k, factor * value(i, j, k)));
          if (step == 2) {
            grid.exchange();
          } else {
            grid.startExchange();
            own.forEach((i, j, k) -> local.set(i, j, k, -1));
            grid.finishExchange();
          }
          for (Box rim : own.grow(ghosts).minus(own)) {
            rim.forEach(
                (i, j, k) -> {
                  int[] at = {i, j, k};
                  long outside =
                      IntStream.range(0, 3)
                          .filter(d -> at[d] < own.from(d) || at[d] >= own.to(d))
                          .count();
                  IntStream.of(periodic).forEach(d -> at[d] = Math.floorMod(at[d], sizes[d]));
                  boolean filled =
                      grid.box().contains(Arrays.copyOf(at, sizes.length))
                          && (corners || outside == 1);
                  assertThat(local.get(i, j, k))
                      .isEqualTo(filled ? factor * value(at[0], at[1], at[2]) : 0);
                });
          }
        }
      }
    }
  }

  @RankTest(ranks = 3)
  void viewsReadAndCopyTheirCells(Bcl bcl) {
    DGrid cube = DGrid.create(bcl, GridShape.of(5, 7, 9).ghosts(1));
    DGrid plane = DGrid.create(bcl, GridShape.of(4, 4).ranks(3, 1));
    cube.fill(GridTest::value);
    GridView view = cube.slice(1, 6).shift(-1, -2).stride(2, 3).restrict(Box.of(9, 9));
    assertThat(view.box()).isEqualTo(Box.of(2, 3));
    assertThat(view.toArray()).containsExactly(10603, 10606, 10609, 30603, 30606, 30609);
    assertThat(view.slice(0, 1).get(2)).isEqualTo(30609);
    assertThatIndexOutOfBoundsException().isThrownBy(() -> view.get(2, 0));

    plane.copyFrom(view.shift(0, 2));
    assertThat(plane.restrict(Box.of(3, 4)).toArray())
        .containsExactly(0, 0, 10603, 10606, 0, 0, 30603, 30606, 0, 0, 0, 0);
    plane.copyFrom(plane.shift(1, 0));
    assertThat(plane.slice(1, 3).toArray()).containsExactly(10606, 10606, 30606, 0);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> plane.copyFrom(cube))
        .withMessageContaining("dimensions");
    assertThatIllegalStateException()
        .isThrownBy(() -> plane.fill((i, _, _) -> Math.floorDiv(1, i)));
  }

  @Test
  void anExchangeWaitsOnlyForNeighbours() {
    CountDownLatch firstIsThrough = new CountDownLatch(1);
    Bcl.run(
        3,
        bcl -> {
          DGrid line = DGrid.create(bcl, GridShape.of(9).ghosts(1));
          line.fill((i, _, _) -> i);
          if (bcl.rank() == 2) {
            firstIsThrough.await();
          }
          line.exchange();
          if (bcl.rank() == 0) {
            assertThat(line.local().get(3, 0, 0)).isEqualTo(3);
            firstIsThrough.countDown();
          }
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"barrier", "other grid", "nothing"})
  void aNeighbourThatSkipsAnExchangeFailsTheJob(String instead) {
    RankProgram program =
        bcl -> {
          DGrid grid = DGrid.create(bcl, GridShape.of(8).ghosts(1));
          DGrid other = DGrid.create(bcl, GridShape.of(8).ghosts(1));
          switch (bcl.rank() == 0 ? "this grid" : instead) {
            case "this grid" -> grid.exchange();
            case "other grid" -> other.exchange();
            case "barrier" -> bcl.barrier();
            default -> {}
          }
        };
    assertThatThrownBy(() -> Bcl.run(2, program))
        .hasMessageMatching("(?s).*(same collective calls|left the job).*");
  }

  @Test
  void aCheckpointLoadsOnAnotherTeam(@TempDir Path folder) {
    Bcl.run(
        3,
        bcl -> {
          DGrid grid = DGrid.create(bcl, GridShape.of(3, 300, 301).ghosts(1));
          grid.fill(GridTest::value);
          grid.startExchange();
          assertThatIllegalStateException().isThrownBy(grid::exchange);
          grid.save(folder.resolve("grid"));
          grid.finishExchange();
          Team part = bcl.split(bcl.rank() / 2, 0);
          assertThat(DGrid.load(part, folder.resolve("grid")).toArray()).isEqualTo(grid.toArray());
          LocalGrid local = grid.local();
          grid.close();
          assertThatIllegalStateException().isThrownBy(() -> local.get(0, 0, local.box().from(2)));
        });
  }
}
