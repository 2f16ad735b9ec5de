package io.bcl4j.numeric.kernel;

import java.util.List;

/**
 * Multiplies a sparse block by dense rows, which lie in a stack of blocks.
 *
 * @param first the row at which the first block starts, if all were {@code height} high
 */
public record SparseByDense(List<Block> stack, int first, int height) {
  /** Adds a times the rows to c. They are copied to arrays, whose loops become vector code. */
  public void multiplyAdd(Csr a, Block c) {
    int width = c.width();
    double[] sum = new double[width];
    double[] x = new double[width];
    double[] y = new double[width];
    for (int row = 0; row < a.height(); row++) {
      int at = a.starts()[row];
      int end = a.starts()[row + 1];
      if (at == end) {
        continue;
      }
      c.read(row, 0, sum, width);
      for (; at + 1 < end; at += 2) {
        read(a.columns()[at], x);
        read(a.columns()[at + 1], y);
        add(a.values()[at], x, a.values()[at + 1], y, sum);
      }
      if (at < end) {
        read(a.columns()[at], x);
        add(a.values()[at], x, sum);
      }
      c.write(row, 0, sum, width);
    }
  }

  private void read(int row, double[] target) {
    int block = (first + row) / height;
    stack
        .get(block)
        .read(block == 0 ? row : first + row - block * height, 0, target, target.length);
  }

  private static void add(double factor, double[] x, double[] sum) {
    for (int j = 0; j < sum.length; j++) {
      sum[j] += factor * x[j];
    }
  }

  private static void add(double forX, double[] x, double forY, double[] y, double[] sum) {
    for (int j = 0; j < sum.length; j++) {
      sum[j] += forX * x[j] + forY * y[j];
    }
  }
}
