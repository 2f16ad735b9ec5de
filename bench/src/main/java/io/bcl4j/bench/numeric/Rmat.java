package io.bcl4j.bench.numeric;

import java.util.SplittableRandom;

/** The dissertation's R-MAT: 8 entries a row, with a chance of 0.6 for the first quadrant. */
final class Rmat {
  /** The matrix that is squared is so much smaller than the one that meets dense columns. */
  static final int SQUARED_BELOW = 3;

  static final int DENSE_COLUMNS = 128;

  private Rmat() {}

  /**
   * Returns the rows and the columns of the entries, some of which repeat. Each has the value 1.
   */
  static long[][] entries(int scale) {
    SplittableRandom random = new SplittableRandom(scale);
    long[][] places = new long[2][8 << scale];
    for (int i = 0; i < places[0].length; i++) {
      for (int bit = 0; bit < scale; bit++) {
        int quadrant = random.nextDouble() < 0.6 ? 0 : 1 + random.nextInt(3);
        places[0][i] = 2 * places[0][i] + quadrant / 2;
        places[1][i] = 2 * places[1][i] + quadrant % 2;
      }
    }
    return places;
  }

  /** Returns an element of the dense matrices. */
  static double dense(long row, long column) {
    return (double) ((row + 3 * column) % 7 + 1);
  }
}
