package io.bcl4j.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.containers.Exchange;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.numeric.kernel.Csr;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.Assembly;
import io.bcl4j.numeric.tiles.Layout;
import io.bcl4j.numeric.tiles.SparseTiles;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MatrixTest {
  @RankTest(ranks = 3)
  void anyRankReadsAnyPartAndTransposes(Bcl bcl) {
    Random random = new Random(1);
    DMatrixRMaj expected = Samples.random(random, 23, 17, 0.4);
    try (DSparseMatrix sparse =
            Samples.builder(bcl, expected, new Tiling(5, 7, 1, 3)).buildSparse();
        DDenseMatrix dense = Samples.builder(bcl, expected, new Tiling(5, 7, 3, 1)).buildDense()) {
      for (int round = 0; round < 10; round++) {
        int row = random.nextInt(23);
        int column = random.nextInt(17);
        int height = 1 + random.nextInt(23 - row);
        int width = 1 + random.nextInt(17 - column);
        double[] slice =
            CommonOps_DDRM.extract(expected, row, row + height, column, column + width).data;
        assertThat(dense.getSliceAsync(row, column, height, width).join()).isEqualTo(slice);
        assertThat(Samples.elements(sparse.getSliceAsync(row, column, height, width).join()))
            .isEqualTo(slice);
        assertThat(sparse.getAsync(row, column).join())
            .isEqualTo(dense.get(row, column))
            .isEqualTo(slice[0]);
      }
      assertThat(dense.getTileAsync(4, 2).join())
          .isEqualTo(Samples.elements(sparse.getTileAsync(4, 2).join()))
          .isEqualTo(CommonOps_DDRM.extract(expected, 20, 23, 14, 17).data);
      double[] sum = {0};
      sparse.localForEach((i, j, value) -> sum[0] += value * expected.get((int) i, (int) j));
      assertThat(bcl.allReduceDouble(sum[0], Double::sum))
          .isEqualTo(Arrays.stream(expected.data).map(x -> x * x).sum());
      for (DMatrix matrix : List.of(sparse, dense)) {
        Samples.assertEqual(matrix.transpose(), CommonOps_DDRM.transpose(expected, null));
        Samples.assertEqual(DSparseMatrix.copyOf(matrix), expected);
        assertThatIndexOutOfBoundsException()
            .isThrownBy(() -> matrix.get(23, 0))
            .withMessageContaining("23 by 17");
      }
    }
  }

  @RankTest(ranks = 3)
  void aReadThatDoesNotWaitComesBeforeTheNextBarrierAndClose(Bcl bcl) {
    DDenseMatrix dense = DDenseMatrix.create(bcl, 3, 1);
    for (int round = 0; round < 30; round++) {
      CompletableFuture<Double> before = dense.getAsync((bcl.rank() + 1) % 3, 0);
      bcl.barrier();
      dense.set(bcl.rank(), 0, round + 1);
      assertThat(before.join()).isEqualTo(round);
      bcl.barrier();
    }
    DSparseMatrix sparse = DSparseMatrix.copyOf(dense);
    CompletableFuture<SparseBlock> last = sparse.getSliceAsync(0, 0, 3, 1);
    sparse.close();
    assertThat(last.join().values()).containsExactly(30, 30, 30);
  }

  @Test
  void aHandlerReadsWithoutWaitingWhileTheMatrixIsSaved(@TempDir Path folder) {
    Bcl.run(
        2,
        bcl -> {
          DDenseMatrix matrix = DDenseMatrix.create(bcl, 2, 2);
          matrix.fill((_, _) -> 7);
          AtomicBoolean saving = new AtomicBoolean(true);
          try (Exchange<Integer> exchange =
              Exchange.open(
                  bcl,
                  Codecs.INT,
                  (ball, self) -> {
                    assertThat(matrix.getAsync(1, 1).join()).isEqualTo(7);
                    if (saving.get()) {
                      self.send(1 - bcl.rank(), ball);
                    }
                  })) {
            exchange.send(1 - bcl.rank(), 0);
            for (int round = 0; round < 20; round++) {
              matrix.save(folder.resolve("matrix"));
            }
            saving.set(false);
          }
        });
  }

  /** With row starts for the whole tile, the 510 summands would take 2 GB. */
  @RankTest(ranks = 2)
  @RunOn("shm")
  void smallSummandsOfATallTileTakeLittleMemory(Bcl bcl) {
    Layout layout = new Layout(1 << 20, 4, new Tiling(1 << 20, 4, 1, 1));
    long[] behindThem = {0};
    SparseTiles tiles =
        Assembly.run(
            bcl,
            layout,
            assembly -> {
              for (int row = 0; row < 256; row++) {
                assembly.add(
                    new Area(row << 12, 1, 1, 2), Csr.ofDense(1, 2, new double[] {0, row}));
              }
              behindThem[0] = bcl.memory().allocate(0, 8 << 20);
            });
    assertThat(ContainerMemory.offsetOf(behindThem[0])).isLessThan(128 << 20);
    assertThat(tiles.entries()).isEqualTo(255);
    assertThat(tiles.dense(new Area(255 << 12, 0, 1, 4))).containsExactly(0, 0, 510, 0);
    bcl.barrier();
    bcl.memory().free(behindThem[0]);
    tiles.free();
  }

  @Test
  void aHugeSparseMatrixLoadsOnAnotherTeam(@TempDir Path folder) {
    long side = 1L << 36;
    Path file = folder.resolve("huge");
    Bcl.run(
        1,
        bcl ->
            MatrixBuilder.of(bcl, side, side, new Tiling(1 << 20, 1 << 28, 1, 1))
                .add(side - 1, 5, 2.5)
                .buildSparse()
                .save(file));
    Bcl.run(
        3,
        bcl ->
            assertThat(DSparseMatrix.load(bcl, file).transpose().get(5, side - 1)).isEqualTo(2.5));
  }

  @RankTest(ranks = 3)
  @RunOn("shm")
  void mistakesAreNamed(Bcl bcl) {
    DDenseMatrix matrix = DDenseMatrix.create(bcl, 9, 9);
    assertThatIllegalStateException()
        .isThrownBy(() -> matrix.fill((i, _) -> i == 8 ? (double) bcl.allReduce(1, Long::sum) : 0))
        .withMessageContaining("fill's function");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> matrix.setSlice(0, 0, 2, 2, new double[3]));
    MatrixBuilder builder = MatrixBuilder.of(bcl, 2, 2);
    assertThatIndexOutOfBoundsException().isThrownBy(() -> builder.add(2, 0, 1));
    assertThat(builder.add(1, 1, 2).buildDense().get(1, 1)).isEqualTo(6);
    assertThatIllegalStateException().isThrownBy(builder::buildSparse);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> MatrixBuilder.of(bcl, 2, bcl.rank()).buildSparse());
    matrix.close();
    assertThatIllegalStateException().isThrownBy(() -> matrix.get(0, 0));
    assertThat(matrix.getAsync(0, 0)).failsWithin(Duration.ofMinutes(1));
  }

  @Test
  void checkpointsLoadOnAnyTeam(@TempDir Path folder) {
    DMatrixRMaj expected = Samples.random(new Random(1), 600, 300, 0.8);
    Tiling tiling = new Tiling(500, 290, 1, 2);
    Bcl.run(
        2,
        bcl -> {
          Samples.builder(bcl, expected, tiling).buildDense().save(folder.resolve("dense"));
          Samples.builder(bcl, expected, tiling).buildSparse().save(folder.resolve("sparse"));
          assertThat(DDenseMatrix.load(bcl, folder.resolve("dense")).tiling()).isEqualTo(tiling);
          assertThatThrownBy(() -> DDenseMatrix.load(bcl, folder.resolve("sparse")))
              .hasMessageContaining("sparse matrix");
        });
    Bcl.run(
        3,
        bcl -> {
          Samples.assertEqual(DDenseMatrix.load(bcl, folder.resolve("dense")), expected);
          Samples.assertEqual(DSparseMatrix.load(bcl, folder.resolve("sparse")), expected);
        });
  }

  /** These files fix the format. Never write them again. */
  @Test
  void releasedCheckpointsLoad() {
    Path folder = Path.of("src/test/resources/checkpoints/v1");
    Bcl.run(
        3,
        bcl -> {
          assertThat(Samples.elements(DDenseMatrix.load(bcl, folder.resolve("dense.bcl"))))
              .containsExactly(0, 1, 2, 10, 11, 12);
          assertThat(Samples.elements(DSparseMatrix.load(bcl, folder.resolve("sparse.bcl"))))
              .containsExactly(0, 1, 2, 10, 11, 12);
          DGrid grid = DGrid.load(bcl, folder.resolve("grid.bcl"));
          assertThat(grid.toArray()).containsExactly(0, 1, 2, 10, 11, 12);
          grid.exchange();
          LocalGrid local = grid.local();
          local
              .box()
              .forEach(
                  (i, j, _) ->
                      assertThat(local.get(i - 1, j + 1, 0)).isEqualTo(i == 0 ? 0 : (j + 1) % 3));
        });
  }
}
