package io.bcl4j.numeric;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;

/**
 * Runs each collective operation on tiles and blocks that take 48 MB or more, with a heap of 20 MB.
 */
@RunOn("shm jvms JDK_JAVA_OPTIONS=-Xmx20m _JAVA_OPTIONS=-Xms16m")
class SmallHeapTest {
  private static final int N = 1 << 20;
  private static final int PER_ROW = 4;
  private static final int SIDE = 2500;

  private static void checkHeap() {
    assertThat(Runtime.getRuntime().maxMemory()).isLessThanOrEqualTo(20 << 20);
  }

  private static long value(long row, long column) {
    return (row + 2 * column) % 7 + 1;
  }

  /** Returns a band that wraps around, in one tile. The last rank adds all of it. */
  private static DSparseMatrix band(Bcl bcl) {
    checkHeap();
    MatrixBuilder builder = MatrixBuilder.of(bcl, N, N, new Tiling(N, N, 1, 1));
    for (int offset = 0; bcl.rank() == bcl.size() - 1 && offset < PER_ROW; offset++) {
      for (int row = 0; row < N; row++) {
        int column = (row + offset) % N;
        builder.add(row, column, (double) value(row, column));
      }
    }
    return builder.buildSparse();
  }

  private static void assertIsBand(DSparseMatrix matrix, boolean transposed) {
    long[] right = {0};
    matrix.localForEach(
        (i, j, value) -> {
          long row = transposed ? j : i;
          long column = transposed ? i : j;
          if (Math.floorMod(column - row, N) < PER_ROW && value == (double) value(row, column)) {
            right[0]++;
          }
        });
    assertThat(matrix.team().allReduce(right[0], Long::sum))
        .isEqualTo(matrix.entryCount())
        .isEqualTo((long) N * PER_ROW);
  }

  private static DDenseMatrix square(Bcl bcl) {
    checkHeap();
    DDenseMatrix matrix = DDenseMatrix.create(bcl, SIDE, SIDE, new Tiling(SIDE, SIDE, 1, 1));
    matrix.fill((i, j) -> (double) value(i, j));
    return matrix;
  }

  private static void assertIsSquare(DMatrix matrix, boolean transposed) {
    for (int i = 0; i < SIDE; i += 7) {
      int j = i * 31 % SIDE;
      assertThat(matrix.get(i, j)).isEqualTo((double) (transposed ? value(j, i) : value(i, j)));
    }
  }

  /** Collective. Gives the work the name of a file, which is deleted afterwards. */
  private static <T> T withFile(Bcl bcl, Function<Path, T> work) throws IOException {
    String own = bcl.rank() == 0 ? Files.createTempFile("bcl-matrix", "").toString() : "";
    Path file = Path.of(bcl.broadcast(0, Codecs.STRING, own));
    try {
      return work.apply(file);
    } finally {
      Files.deleteIfExists(file);
    }
  }

  @RankTest(ranks = 2)
  void sparseMatricesAreBuiltTransposedSavedAndLoaded(Bcl bcl) throws IOException {
    try (DSparseMatrix a = band(bcl)) {
      try (DSparseMatrix transposed = a.transpose()) {
        assertIsBand(transposed, true);
      }
      try (DSparseMatrix loaded =
          withFile(
              bcl,
              file -> {
                a.save(file);
                return DSparseMatrix.load(bcl, file);
              })) {
        assertIsBand(loaded, false);
      }
    }
  }

  @RankTest(ranks = 2)
  @Tag("long")
  void sparseMatricesAreMultiplied(Bcl bcl) {
    int last = N - 1;
    double lastRowSum =
        (double) (value(last, last) + value(last, 0) + value(last, 1) + value(last, 2));
    try (DSparseMatrix a = band(bcl);
        DDenseMatrix ones = DDenseMatrix.create(bcl, N, 6, new Tiling(N, 6, 1, 1));
        DDenseMatrix c = DDenseMatrix.create(bcl, N, 6, ones.tiling())) {
      ones.fill((_, _) -> 1);
      Matrices.multiplyAdd(a, ones, c, Matrices.Option.STATIONARY_A);
      assertThat(c.get(last, 5)).isEqualTo(lastRowSum);

      // The left factor picks two rows, and the right one adds up two columns.
      MatrixBuilder picks = MatrixBuilder.of(bcl, 2, N).add(bcl.rank(), last - bcl.rank(), 1);
      MatrixBuilder keeps = MatrixBuilder.of(bcl, N, 1, new Tiling(N, 1, 1, 1));
      try (DSparseMatrix left = picks.buildSparse();
          DSparseMatrix right = keeps.add(bcl.rank(), 0, 1).buildSparse();
          DSparseMatrix rows = Matrices.multiply(left, a);
          DSparseMatrix column = Matrices.multiply(a, right)) {
        assertThat(rows.entryCount()).isEqualTo(2 * PER_ROW);
        assertThat(rows.get(0, 2)).isEqualTo((double) value(last, 2));
        assertThat(column.get(last, 0)).isEqualTo((double) (value(last, 0) + value(last, 1)));
      }
    }
  }

  @RankTest(ranks = 2)
  void aSparseProductMayBeFarLargerThanItsFactors(Bcl bcl) {
    checkHeap();
    int width = 1 << 11;
    MatrixBuilder column = MatrixBuilder.of(bcl, 1 << 16, 1);
    MatrixBuilder row = MatrixBuilder.of(bcl, 1, width);
    for (int i = bcl.rank(); i < width; i += bcl.size()) {
      column.add(i, 0, i + 1);
      row.add(0, i, i + 2);
    }
    try (DSparseMatrix a = column.buildSparse();
        DSparseMatrix b = row.buildSparse();
        DSparseMatrix product = Matrices.multiply(a, b)) {
      assertThat(product.entryCount()).isEqualTo((long) width * width);
      assertThat(product.get(width - 1, 1000)).isEqualTo(width * 1002);
    }
  }

  @RankTest(ranks = 2)
  void vectorsAreMultiplied(Bcl bcl) {
    checkHeap();
    int n = 6 * N;
    MatrixBuilder builder = MatrixBuilder.of(bcl, n, n, new Tiling(n, n, 1, 1));
    for (int row = 4 * bcl.rank(); row < n; row += 4 * bcl.size()) {
      builder.add(row, n - 1 - row, 2);
    }
    try (DSparseMatrix a = builder.buildSparse();
        DArray<Double> x = DArray.create(bcl, Codecs.DOUBLE, n)) {
      double[] part = new double[1 << 12];
      for (int first = part.length * bcl.rank(); first < n; first += part.length * bcl.size()) {
        int offset = first;
        Arrays.setAll(part, i -> offset + i);
        x.setRange(first, part);
      }
      Matrices.multiply(a, x, x);
      assertThat(x.getRange(0, 2)).containsExactly(2.0 * (n - 1), 0.0);
      assertThat(x.getRange(n - 4, 2)).containsExactly(6.0, 0.0);
    }
  }

  @RankTest(ranks = 2)
  void denseMatricesAreFilledTransposedCopiedSavedAndLoaded(Bcl bcl) throws IOException {
    try (DDenseMatrix a = square(bcl)) {
      try (DDenseMatrix transposed = a.transpose()) {
        assertIsSquare(transposed, true);
      }
      try (DSparseMatrix sparse = DSparseMatrix.copyOf(a);
          DDenseMatrix dense = DDenseMatrix.copyOf(sparse, a.tiling())) {
        assertIsSquare(dense, false);
      }
      try (DDenseMatrix loaded =
          withFile(
              bcl,
              file -> {
                a.save(file);
                return DDenseMatrix.load(bcl, file);
              })) {
        assertIsSquare(loaded, false);
      }
      try (DDenseMatrix column = DDenseMatrix.create(bcl, SIDE, 1);
          DDenseMatrix row = DDenseMatrix.create(bcl, 1, SIDE, new Tiling(1, SIDE, 1, 1))) {
        column.fill((i, _) -> (double) i);
        row.fill((_, j) -> (double) j);
        Matrices.multiplyAdd(column, row, a, Matrices.Option.STATIONARY_B);
        assertThat(a.get(2499, 2000)).isEqualTo((double) (value(2499, 2000) + 2499 * 2000));
      }
    }
  }

  @RankTest(ranks = 2)
  void gridsAreFilledCopiedSavedAndLoaded(Bcl bcl) throws IOException {
    checkHeap();
    try (DGrid grid = DGrid.create(bcl, GridShape.of(2 * SIDE, SIDE))) {
      grid.fill((i, j, _) -> i * SIDE + j);
      grid.copyFrom(grid.shift(1, 0));
      try (DGrid loaded =
          withFile(
              bcl,
              file -> {
                grid.save(file);
                return DGrid.load(bcl, file);
              })) {
        grid.copyFrom(loaded.shift(0, 1));
      }
      for (int i = 1; i < 2 * SIDE; i++) {
        assertThat(grid.get(i, 9)).isEqualTo((i - 1) * SIDE + 8);
      }
    }
  }

  @RankTest(ranks = 2)
  @Tag("long")
  void matrixMarketFilesAreWrittenAndRead(Bcl bcl) throws IOException {
    try (DSparseMatrix a = band(bcl);
        DMatrix read = withFile(bcl, file -> writeAndRead(a, file, MatrixFiles.Option.INTEGER))) {
      assertIsBand((DSparseMatrix) read, false);
    }
    try (DDenseMatrix a = square(bcl)) {
      a.fill((i, j) -> (double) (i + j));
      try (DMatrix read =
          withFile(bcl, file -> writeAndRead(a, file, MatrixFiles.Option.SYMMETRIC))) {
        assertThat(read.get(17, SIDE - 1)).isEqualTo(SIDE + 16);
      }
    }
  }

  private static DMatrix writeAndRead(DMatrix matrix, Path file, MatrixFiles.Option option) {
    MatrixFiles.write(matrix, file, option);
    return MatrixFiles.read(matrix.team(), file);
  }
}
