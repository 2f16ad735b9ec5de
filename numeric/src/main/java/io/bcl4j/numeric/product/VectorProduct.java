package io.bcl4j.numeric.product;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.numeric.Tiling;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.Layout;
import io.bcl4j.numeric.tiles.SparseTiles;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Sparse by vector. The matrix stays put, and each rank multiplies its tiles by the pieces of x
 * that they need. The ranks of a row of the grid then add their sums to y in turns, each to other
 * rows than the rest. So the order of the additions is the same in every run.
 */
public final class VectorProduct {
  private VectorProduct() {}

  /** Collective. Sets y to a times x. They may be the same array, as all read before any writes. */
  public static void run(SparseTiles a, DArray<Double> x, DArray<Double> y) {
    Team team = a.team();
    Map<Long, double[]> sums = new HashMap<>();
    team.barrier();
    Agreement.together(team, "multiplying", () -> multiplyOwnTiles(a, x, sums));
    for (int turn = 0; turn < a.layout().tiling().gridColumns(); turn++) {
      int now = turn;
      Agreement.together(team, "multiplying", () -> deliver(a, sums, y, now));
      team.barrier();
    }
  }

  private static void multiplyOwnTiles(SparseTiles a, DArray<Double> x, Map<Long, double[]> sums) {
    for (List<Area> tiles :
        a.own()
            .collect(Collectors.groupingBy(Area::column, TreeMap::new, Collectors.toList()))
            .values()) {
      double[] piece = new double[tiles.getFirst().width()];
      x.getRange(tiles.getFirst().column(), piece);
      for (Area tile : tiles) {
        a.sparse(tile)
            .multiplyAdd(piece, sums.computeIfAbsent(tile.row(), _ -> new double[tile.height()]));
      }
    }
  }

  /** The first turn overwrites, and the later ones add. */
  private static void deliver(SparseTiles a, Map<Long, double[]> sums, DArray<Double> y, int turn) {
    Layout layout = a.layout();
    Tiling tiling = layout.tiling();
    for (int tileRow = 0; tileRow < layout.tileRows(); tileRow++) {
      long first = (long) tileRow * tiling.tileHeight();
      double[] own = sums.get(first);
      if (tiling.rankOf(tileRow, tileRow / tiling.gridRows() + turn) == a.team().rank()
          && (turn == 0 || own != null)) {
        double[] total = new double[(int) Math.min(tiling.tileHeight(), layout.rows() - first)];
        if (turn > 0) {
          y.getRange(first, total);
        }
        for (int i = 0; own != null && i < own.length; i++) {
          total[i] += own[i];
        }
        y.setRange(first, total);
      }
    }
  }
}
