package io.bcl4j.bench.numeric;

import io.bcl4j.bench.harness.Samples;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.numeric.DDenseMatrix;
import io.bcl4j.numeric.DSparseMatrix;
import io.bcl4j.numeric.Matrices;
import io.bcl4j.numeric.MatrixBuilder;
import java.util.Arrays;
import java.util.stream.LongStream;

/** The ranks of {@link NumericBenchmark}. Dense results are added to a matrix that exists. */
public final class MatrixJob {
  static final String DENSE = "dense by dense";
  static final String MIXED = "R-MAT by 128 columns";
  static final String SPARSE = "R-MAT squared";
  static final String SUM = "sum of the result";

  /** The sparse products are short, so the JIT needs several. */
  static final int WARM_UPS = 8;

  private MatrixJob() {}

  /** Takes the number of samples, the dense side, and the sparse scale or 0. */
  public static void main(String[] args) {
    int samples = Integer.parseInt(args[0]);
    int scale = Integer.parseInt(args[2]);
    try (Bcl bcl = Bcl.init()) {
      dense(bcl, samples, Integer.parseInt(args[1]));
      if (scale > 0) {
        mixed(bcl, 3 * samples, scale);
        sparse(bcl, 3 * samples, scale - Rmat.SQUARED_BELOW);
      }
    }
  }

  private static DDenseMatrix filled(Team team, long rows, long columns) {
    DDenseMatrix matrix = DDenseMatrix.create(team, rows, columns);
    matrix.fill(Rmat::dense);
    return matrix;
  }

  private static DSparseMatrix rmat(Team team, int scale) {
    MatrixBuilder builder = MatrixBuilder.of(team, 1 << scale, 1 << scale);
    long[][] places = Rmat.entries(scale);
    for (int i = team.rank(); i < places[0].length; i += team.size()) {
      builder.add(places[0][i], places[1][i], 1);
    }
    return builder.buildSparse();
  }

  private static void dense(Team team, int samples, int n) {
    try (DDenseMatrix a = filled(team, n, n);
        DDenseMatrix b = filled(team, n, n);
        DDenseMatrix c = DDenseMatrix.create(team, n, n)) {
      for (int sample = -1; sample < samples; sample++) {
        Samples.time(team, sample < 0, DENSE, 1, () -> Matrices.multiplyAdd(a, b, c));
      }
      double corner =
          LongStream.range(0, n).mapToDouble(k -> Rmat.dense(n - 1, k) * Rmat.dense(k, 0)).sum();
      Samples.check(c.get(n - 1, 0) == (samples + 1) * corner, DENSE);
    }
  }

  private static void mixed(Team team, int samples, int scale) {
    try (DSparseMatrix a = rmat(team, scale);
        DDenseMatrix b = filled(team, 1 << scale, Rmat.DENSE_COLUMNS);
        DDenseMatrix c = DDenseMatrix.create(team, 1 << scale, Rmat.DENSE_COLUMNS)) {
      for (int sample = -WARM_UPS; sample < samples; sample++) {
        Samples.time(team, sample < 0, MIXED, 1, () -> Matrices.multiplyAdd(a, b, c));
      }
      if (team.rank() == 0) {
        double sum = Arrays.stream(c.getSlice(0, 0, 1 << scale, Rmat.DENSE_COLUMNS)).sum();
        Samples.print(MIXED, SUM, sum / (WARM_UPS + samples));
      }
    }
  }

  private static void sparse(Team team, int samples, int scale) {
    try (DSparseMatrix a = rmat(team, scale)) {
      for (int sample = -WARM_UPS; sample < samples; sample++) {
        Samples.time(team, sample < 0, SPARSE, 1, () -> Matrices.multiply(a, a).close());
      }
      DSparseMatrix square = Matrices.multiply(a, a);
      if (team.rank() == 0) {
        Samples.print(
            SPARSE,
            SUM,
            Arrays.stream(square.getSlice(0, 0, 1 << scale, 1 << scale).values()).sum());
      }
      square.close();
    }
  }
}
