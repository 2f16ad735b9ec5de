package io.bcl4j.examples.numeric;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Team;
import io.bcl4j.numeric.DSparseMatrix;
import io.bcl4j.numeric.Matrices;
import io.bcl4j.numeric.MatrixBuilder;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** NAS CG: estimates an eigenvalue of a random sparse matrix by inverse iteration. */
final class ConjugateGradient {
  private static final int ITERATIONS = 15;
  private static final int STEPS = 25;
  private static final double CONDITION = 0.1;

  private final Team team;
  private final int rows;
  private final double shift;
  private final DSparseMatrix matrix;

  /** The operand and the result of each product. The other vectors are this rank's share alone. */
  private final DArray<Double> shared;

  /** Collective. */
  ConjugateGradient(Team team, int rows, int entriesPerVector, double shift) {
    this.team = team;
    this.rows = rows;
    this.shift = shift;
    this.matrix = generate(entriesPerVector);
    this.shared = DArray.create(team, Codecs.DOUBLE, rows);
  }

  /**
   * The matrix is a weighted sum of outer products. All ranks draw all vectors, and each adds some.
   */
  private DSparseMatrix generate(int entriesPerVector) {
    MatrixBuilder builder = MatrixBuilder.of(team, rows, rows);
    NasRandom random = new NasRandom(1);
    int powerOfTwo = Integer.highestOneBit(2 * rows - 1);
    for (int row = 0; row < rows; row++) {
      Map<Integer, Double> vector = new HashMap<>();
      while (vector.size() < entriesPerVector) {
        double value = random.next();
        int place = (int) (powerOfTwo * random.next());
        if (place < rows) {
          vector.putIfAbsent(place, value);
        }
      }
      vector.put(row, 0.5);
      if (row % team.size() == team.rank()) {
        double weight = Math.pow(CONDITION, (double) row / rows);
        vector.forEach((i, x) -> vector.forEach((j, y) -> builder.add(i, j, weight * x * y)));
        builder.add(row, row, CONDITION - shift);
      }
    }
    return builder.buildSparse();
  }

  /** Collective. Returns zeta. */
  double run() {
    double[] x = new double[(int) shared.localLength()];
    Arrays.fill(x, 1);
    double zeta = 0;
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      double[] z = solve(x);
      zeta = shift + 1 / dot(x, z);
      double length = Math.sqrt(dot(z, z));
      Arrays.setAll(x, i -> z[i] / length);
    }
    return zeta;
  }

  /** Returns about the z with Az = x. */
  private double[] solve(double[] x) {
    double[] z = new double[x.length];
    double[] residual = x.clone();
    double[] direction = x.clone();
    double rho = dot(residual, residual);
    for (int step = 0; step < STEPS; step++) {
      shared.localSegment().copyFrom(MemorySegment.ofArray(direction));
      Matrices.multiply(matrix, shared, shared);
      double[] image = shared.localSegment().toArray(ValueLayout.JAVA_DOUBLE);
      double alpha = rho / dot(direction, image);
      Arrays.setAll(z, i -> z[i] + alpha * direction[i]);
      Arrays.setAll(residual, i -> residual[i] - alpha * image[i]);
      double before = rho;
      rho = dot(residual, residual);
      double beta = rho / before;
      Arrays.setAll(direction, i -> residual[i] + beta * direction[i]);
    }
    return z;
  }

  private double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return team.allReduceDouble(sum, Double::sum);
  }
}
