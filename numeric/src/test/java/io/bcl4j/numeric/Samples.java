package io.bcl4j.numeric;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Team;
import io.bcl4j.core.internal.RankTeam;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;

/** Seeded matrices of small integers, whose products are exact in any order. */
final class Samples {
  private Samples() {}

  /** A third of the rows in the middle stay empty, and so do the tiles there. */
  static DMatrixRMaj random(Random random, int rows, int columns, double density) {
    DMatrixRMaj matrix = new DMatrixRMaj(rows, columns);
    for (int i = 0; i < rows * columns; i++) {
      if (random.nextDouble() < density && (density == 1 || 3 * i / (rows * columns) != 1)) {
        matrix.set(i, random.nextInt(19) - 9);
      }
    }
    return matrix;
  }

  static Tiling tiling(Random random, Team team, int rows, int columns) {
    int down = 1 + random.nextInt(team.size());
    return new Tiling(
        1 + rows / 4 + random.nextInt(rows / 2 + 2),
        1 + columns / 4 + random.nextInt(columns / 2 + 2),
        down,
        team.size() / down);
  }

  /** Each entry comes in two halves, from different ranks. */
  static MatrixBuilder builder(Team team, DMatrixRMaj matrix, Tiling tiling) {
    MatrixBuilder builder = MatrixBuilder.of(team, matrix.numRows, matrix.numCols, tiling);
    for (int half = team.rank(); half < 2 * matrix.getNumElements(); half += team.size()) {
      if (matrix.get(half / 2) != 0) {
        builder.add(half / 2 / matrix.numCols, half / 2 % matrix.numCols, matrix.get(half / 2) / 2);
      }
    }
    return builder;
  }

  static double[] elements(DMatrix matrix) {
    int rows = (int) matrix.rows();
    int columns = (int) matrix.columns();
    return matrix instanceof DDenseMatrix dense
        ? dense.getSlice(0, 0, rows, columns)
        : elements(((DSparseMatrix) matrix).getSlice(0, 0, rows, columns));
  }

  static double[] elements(SparseBlock block) {
    double[] elements = new double[block.rows() * block.columns()];
    for (int row = 0; row < block.rows(); row++) {
      int[] columns =
          Arrays.copyOfRange(
              block.columnIndices(), block.rowStarts()[row], block.rowStarts()[row + 1]);
      assertThat(columns).isSorted().doesNotHaveDuplicates();
      for (int i = 0; i < columns.length; i++) {
        elements[row * block.columns() + columns[i]] = block.values()[block.rowStarts()[row] + i];
      }
    }
    return elements;
  }

  static void assertEqual(DMatrix matrix, DMatrixRMaj expected) {
    assertThat(List.of(matrix.rows(), matrix.columns()))
        .containsExactly((long) expected.numRows, (long) expected.numCols);
    assertThat(withoutSignedZeros(elements(matrix))).isEqualTo(withoutSignedZeros(expected.data));
  }

  /** Collective. Returns the global memory that all members use. */
  static long bytesInUse(Team team) {
    team.barrier();
    team.barrier();
    return team.allReduce(
        RankTeam.of(team).memory().bytesInUse(team.globalRank(team.rank())), Long::sum);
  }

  static double[] withoutSignedZeros(double[] values) {
    return Arrays.stream(values).map(value -> value + 0.0).toArray();
  }
}
