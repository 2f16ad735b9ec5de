package io.bcl4j.bench.numeric;

import io.bcl4j.bench.harness.Samples;
import io.bcl4j.core.Bcl;
import io.bcl4j.numeric.Box;
import io.bcl4j.numeric.DGrid;
import io.bcl4j.numeric.GridShape;
import io.bcl4j.numeric.LocalGrid;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** A 7-point sweep on a grid, in turns with plain loops on an array, which rank 0 runs alone. */
public final class StencilJob {
  static final String GRID = "sweep of a grid, with its exchange";
  static final String SERIAL = "sweep of an array, one thread";
  static final String THREADS = "sweep of an array, two threads";

  private StencilJob() {}

  /** Takes the number of samples and the cube's side. */
  public static void main(String[] args) {
    int n = Integer.parseInt(args[1]);
    try (Bcl bcl = Bcl.init();
        ExecutorService second = Executors.newSingleThreadExecutor()) {
      DGrid grid = DGrid.create(bcl, GridShape.of(n, n, n).ghosts(1));
      DGrid next = DGrid.create(bcl, GridShape.of(n, n, n).ghosts(1));
      grid.fill((_, _, _) -> 1);
      int side = bcl.rank() == 0 ? n + 2 : 2;
      double[] in = new double[side * side * side];
      double[] out = new double[in.length];
      Arrays.fill(in, 1);
      for (int sample = -10; sample < Integer.parseInt(args[0]); sample++) {
        Samples.time(
            bcl,
            sample < 0,
            GRID,
            1,
            () -> {
              grid.exchange();
              sweep(grid.local(), next.local());
            });
        Samples.time(bcl, sample < 0, SERIAL, 1, () -> sweep(in, out, side, 1, side - 1));
        Samples.time(
            bcl,
            sample < 0,
            THREADS,
            1,
            () -> {
              Future<?> half = second.submit(() -> sweep(in, out, side, 1, side / 2));
              sweep(in, out, side, side / 2, side - 1);
              Samples.await(half);
            });
      }
      Samples.check(next.get(n / 2, 1, 1) == 1 && next.get(0, 1, 1) == 0.875, GRID);
    }
  }

  private static void sweep(LocalGrid u, LocalGrid next) {
    Box box = u.box();
    for (int i = box.from(0); i < box.to(0); i++) {
      for (int j = box.from(1); j < box.to(1); j++) {
        for (int k = box.from(2), end = box.to(2); k < end; k++) {
          double around = u.get(i - 1, j, k) + u.get(i + 1, j, k) + u.get(i, j - 1, k);
          around += u.get(i, j + 1, k) + u.get(i, j, k - 1) + u.get(i, j, k + 1);
          next.set(i, j, k, 0.25 * u.get(i, j, k) + 0.125 * around);
        }
      }
    }
  }

  private static void sweep(double[] u, double[] next, int side, int from, int to) {
    for (int i = from; i < to; i++) {
      for (int j = 1; j < side - 1; j++) {
        for (int at = (i * side + j) * side + 1, end = at + side - 2; at < end; at++) {
          double around = u[at - side * side] + u[at + side * side] + u[at - side];
          around += u[at + side] + u[at - 1] + u[at + 1];
          next[at] = 0.25 * u[at] + 0.125 * around;
        }
      }
    }
  }
}
