package io.bcl4j.numeric.kernel;

import java.util.Arrays;

/**
 * Multiplies in loops that the JIT turns into vector instructions. It does that for arrays that all
 * have the same index, so rows are copied into arrays of their own. A panel of B stays in the
 * second-level cache while all rows of A pass, two at a time.
 */
record JavaKernel(String name) implements DenseKernel {
  private static final int PANEL_ROWS = 64;
  private static final int PANEL_COLUMNS = 512;

  @Override
  public void multiplyAdd(Block a, Block b, Block c) {
    int widest = Math.min(PANEL_COLUMNS, c.width());
    double[][] panel = new double[Math.min(PANEL_ROWS, a.width() + 3)][widest];
    double[][] factors = new double[2][PANEL_ROWS];
    double[][] sums = new double[2][widest];
    for (int column = 0; column < c.width(); column += PANEL_COLUMNS) {
      int width = Math.min(PANEL_COLUMNS, c.width() - column);
      for (int inner = 0; inner < a.width(); inner += PANEL_ROWS) {
        int depth = Math.min(PANEL_ROWS, a.width() - inner);
        for (int k = 0; k < depth; k++) {
          b.read(inner + k, column, panel[k], width);
        }
        for (int k = depth; k % 4 != 0; k++) { // Four rows are taken at a time.
          Arrays.fill(panel[k], 0);
          factors[0][k] = 0;
          factors[1][k] = 0;
        }
        for (int row = 0; row < c.height(); row += 2) {
          int rows = Math.min(2, c.height() - row);
          for (int i = 0; i < rows; i++) {
            a.read(row + i, inner, factors[i], depth);
            c.read(row + i, column, sums[i], width);
          }
          for (int k = 0; k < depth; k += 4) {
            addFourRows(factors[0], factors[1], panel, k, sums[0], sums[1], width);
          }
          for (int i = 0; i < rows; i++) {
            c.write(row + i, column, sums[i], width);
          }
        }
      }
    }
  }

  private static void addFourRows(
      double[] x, double[] y, double[][] panel, int k, double[] sumX, double[] sumY, int width) {
    double[] b0 = panel[k];
    double[] b1 = panel[k + 1];
    double[] b2 = panel[k + 2];
    double[] b3 = panel[k + 3];
    double x0 = x[k];
    double x1 = x[k + 1];
    double x2 = x[k + 2];
    double x3 = x[k + 3];
    double y0 = y[k];
    double y1 = y[k + 1];
    double y2 = y[k + 2];
    double y3 = y[k + 3];
    for (int j = 0; j < width; j++) {
      double v0 = b0[j];
      double v1 = b1[j];
      double v2 = b2[j];
      double v3 = b3[j];
      double oldX = sumX[j];
      double oldY = sumY[j];
      sumX[j] = Fused.add(x3, v3, Fused.add(x2, v2, Fused.add(x1, v1, Fused.add(x0, v0, oldX))));
      sumY[j] = Fused.add(y3, v3, Fused.add(y2, v2, Fused.add(y1, v1, Fused.add(y0, v0, oldY))));
    }
  }
}
