package io.bcl4j.examples.numeric;

import io.bcl4j.core.Team;
import io.bcl4j.numeric.Box;
import io.bcl4j.numeric.DGrid;
import io.bcl4j.numeric.GridShape;
import io.bcl4j.numeric.GridView;
import io.bcl4j.numeric.LocalGrid;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * NAS MG: four V-cycles for Poisson's equation on a periodic cube. Each of its operators is a
 * stencil, with one weight each for a cell and for those that share a face, an edge or a corner
 * with it.
 */
final class Multigrid {
  private static final double[] MINUS_LAPLACIAN = {8.0 / 3, 0, -1.0 / 6, -1.0 / 12};
  private static final double[] SMOOTHER = {-3.0 / 8, 1.0 / 32, -1.0 / 64, 0};
  private static final double[] RESTRICTION = {1.0 / 2, 1.0 / 4, 1.0 / 8, 1.0 / 16};
  private static final double[] PROLONGATION = {1, 1.0 / 2, 1.0 / 4, 1.0 / 8};
  private static final int CYCLES = 4;
  private static final int CHARGES = 10;

  private record Level(DGrid solution, DGrid residual, DGrid scratch) {}

  private record Draw(double value, int i, int j, int k) {}

  private final Team team;

  /** The finest first. */
  private final List<Level> levels = new ArrayList<>();

  private final DGrid charges;

  /** Collective. */
  Multigrid(Team team, int side) {
    this.team = team;
    for (int n = side; n >= 2; n /= 2) {
      levels.add(new Level(cube(n), cube(n), cube(n)));
    }
    this.charges = cube(side);
    placeCharges(side, 1);
    placeCharges(side, -1);
    team.barrier();
  }

  private DGrid cube(int n) {
    return DGrid.create(team, GridShape.of(n, n, n).ghosts(1).periodic().corners());
  }

  /** Each cell draws a random number. The largest get a charge of 1, and the smallest one of -1. */
  private void placeCharges(int side, int sign) {
    Comparator<Draw> order = Comparator.comparingDouble(Draw::value);
    PriorityQueue<Draw> best = new PriorityQueue<>(order);
    Box own = charges.local().box();
    own.with(2, 0, 1)
        .forEach(
            (i, j, _) -> {
              NasRandom random = new NasRandom(((long) i * side + j) * side + own.from(2));
              for (int k = own.from(2); k < own.to(2); k++) {
                double value = sign * random.next();
                if (best.size() < CHARGES || value > best.element().value()) {
                  best.add(new Draw(value, i, j, k));
                  if (best.size() > CHARGES) {
                    best.remove();
                  }
                }
              }
            });
    team.gather(0, Codecs.listOf(Codecs.of(Draw.class)), List.copyOf(best)).stream()
        .flatMap(List::stream)
        .sorted(order.reversed())
        .limit(CHARGES)
        .forEach(draw -> charges.at(draw.i(), draw.j(), draw.k()).setAll(sign));
  }

  /** Collective. Returns the residual's root mean square. */
  double run() {
    Level top = levels.getFirst();
    apply(top.residual(), charges, MINUS_LAPLACIAN, top.solution());
    for (int cycle = 0; cycle < CYCLES; cycle++) {
      improve(0, charges);
      apply(top.residual(), charges, MINUS_LAPLACIAN, top.solution());
    }
    LocalGrid residual = top.residual().local();
    double[] sum = {0};
    residual.box().forEach((i, j, k) -> sum[0] += residual.get(i, j, k) * residual.get(i, j, k));
    return Math.sqrt(
        team.allReduceDouble(sum[0], Double::sum) / (double) charges.box().cellCount());
  }

  /** One V-cycle from a level down. Its residual is that of its solution for a right-hand side. */
  private void improve(int depth, DGrid rightSide) {
    Level fine = levels.get(depth);
    if (depth + 1 < levels.size()) {
      Level coarse = levels.get(depth + 1);
      GridView oddCells = fine.scratch().shift(-1, -1, -1).stride(2, 2, 2);
      apply(fine.scratch(), null, RESTRICTION, fine.residual());
      coarse.residual().copyFrom(oddCells);
      clear(coarse.solution());
      improve(depth + 1, coarse.residual());
      clear(fine.scratch());
      oddCells.copyFrom(coarse.solution());
      apply(fine.solution(), fine.solution(), PROLONGATION, fine.scratch());
      apply(fine.residual(), rightSide, MINUS_LAPLACIAN, fine.solution());
    }
    apply(fine.solution(), fine.solution(), SMOOTHER, fine.residual());
  }

  private static void clear(DGrid grid) {
    LocalGrid cells = grid.local();
    cells.box().forEach((i, j, k) -> cells.set(i, j, k, 0));
  }

  /** Sets a grid to a stencil of an operand, plus a base if there is one. */
  private static void apply(DGrid result, @Nullable DGrid base, double[] weights, DGrid operand) {
    operand.exchange();
    LocalGrid u = operand.local();
    LocalGrid out = result.local();
    LocalGrid plus = base == null ? null : base.local();
    Box box = u.box();
    int first = box.from(2) - 1;
    int end = box.to(2);
    // The weighted sums of the plane at each k, as seen from that k and from one beside it.
    double[] within = new double[box.size(2) + 2];
    double[] beside = new double[within.length];
    for (int i = box.from(0); i < box.to(0) && !box.isEmpty(); i++) {
      for (int j = box.from(1); j < box.to(1); j++) {
        for (int k = first; k <= end; k++) {
          double sides =
              u.get(i - 1, j, k) + u.get(i + 1, j, k) + u.get(i, j - 1, k) + u.get(i, j + 1, k);
          double corners =
              u.get(i - 1, j - 1, k)
                  + u.get(i - 1, j + 1, k)
                  + u.get(i + 1, j - 1, k)
                  + u.get(i + 1, j + 1, k);
          within[k - first] =
              weights[0] * u.get(i, j, k) + weights[1] * sides + weights[2] * corners;
          beside[k - first] =
              weights[1] * u.get(i, j, k) + weights[2] * sides + weights[3] * corners;
        }
        for (int k = first + 1; k < end; k++) {
          double sum = beside[k - first - 1] + within[k - first] + beside[k - first + 1];
          out.set(i, j, k, plus == null ? sum : plus.get(i, j, k) + sum);
        }
      }
    }
  }
}
