package io.bcl4j.numeric.product;

import io.bcl4j.numeric.Tiling;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.DenseTiles;
import io.bcl4j.numeric.tiles.Layout;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Cuts a multiplication into steps, and gives each a home rank.
 *
 * <p>Each of the three dimensions is cut wherever a tile of either matrix that has it ends, so the
 * tilings may differ. Only a factor's blocks that are gathered anyway may span tiles, unless it is
 * stationary: those of a sparse product, and the dense rows that a sparse block needs. A step's
 * home is the rank with its block of the stationary matrix. All steps of one home for one block of
 * C are a <em>unit</em>, which one rank does. Any rank can list any other's units, which is all
 * that stealing needs.
 */
final class Plan {
  private static final int UNCUT = Integer.MAX_VALUE;

  private record Range(long from, int length) {
    Area by(Range columns) {
      return new Area(from, columns.from, length, columns.length);
    }
  }

  private final Stationary stationary;
  private final Tiling homes;
  private final List<Range> rows;
  private final List<Range> inner;
  private final List<Range> columns;

  Plan(Product product, Stationary stationary) {
    Layout a = product.a.layout();
    Tiling b = product.b.layout().tiling();
    Layout c = product.c;
    this.stationary = stationary;
    this.homes =
        switch (stationary) {
          case A -> a.tiling();
          case B -> b;
          case C -> c.tiling();
        };
    boolean alongA = stationary == Stationary.A || product.b instanceof DenseTiles;
    boolean alongRowsOfB = stationary == Stationary.B || product.a instanceof DenseTiles;
    boolean alongColumnsOfB = stationary == Stationary.B || product.b instanceof DenseTiles;
    this.rows = cut(c.rows(), c.tiling().tileHeight(), alongA ? a.tiling().tileHeight() : UNCUT);
    this.inner =
        cut(
            a.columns(),
            product.mostRowsOfB(),
            alongA ? a.tiling().tileWidth() : UNCUT,
            alongRowsOfB ? b.tileHeight() : UNCUT);
    this.columns =
        cut(
            c.columns(),
            c.tiling().tileWidth(),
            product.mostColumnsOfB(),
            alongColumnsOfB ? b.tileWidth() : UNCUT);
  }

  private static List<Range> cut(long length, int... steps) {
    List<Range> ranges = new ArrayList<>();
    for (long from = 0, to; from < length; from = to) {
      to = length;
      for (int step : steps) {
        to = Math.min(to, (from / step + 1) * step);
      }
      ranges.add(new Range(from, (int) (to - from)));
    }
    return ranges;
  }

  /** Returns whether two ranks are in one row or column of the grid, and so hold related tiles. */
  boolean areRelated(int one, int other) {
    int width = homes.gridColumns();
    return one / width == other / width || one % width == other % width;
  }

  Share shareOf(int home) {
    Predicate<Range> inRow =
        range -> range.from() / homes.tileHeight() % homes.gridRows() == home / homes.gridColumns();
    Predicate<Range> inColumn =
        range ->
            range.from() / homes.tileWidth() % homes.gridColumns() == home % homes.gridColumns();
    return switch (stationary) {
      case A -> new Share(home, only(rows, inRow), only(inner, inColumn), columns);
      case B -> new Share(home, rows, only(inner, inRow), only(columns, inColumn));
      case C -> new Share(home, only(rows, inRow), inner, only(columns, inColumn));
    };
  }

  private static List<Range> only(List<Range> ranges, Predicate<Range> wanted) {
    return ranges.stream().filter(wanted).toList();
  }

  /** The units of one home. Those that follow each other need the same blocks of B. */
  static final class Share {
    private final int home;
    private final List<Range> rows;
    private final List<Range> inner;
    private final List<Range> columns;

    /** For each range of rows so far, the inner ranges in which A has entries. */
    private final Map<Range, List<Range>> used = new HashMap<>();

    private Share(int home, List<Range> rows, List<Range> inner, List<Range> columns) {
      this.home = home;
      this.rows = rows;
      this.inner = inner;
      this.columns = columns;
    }

    long units() {
      return inner.isEmpty() ? 0 : (long) rows.size() * columns.size();
    }

    /** Each home starts at another step, so that they do not all fetch from one rank. */
    List<Step> steps(long unit, Product product) {
      Range i = rows.get((int) (unit % rows.size()));
      Range j = columns.get((int) ((unit / rows.size() + home) % columns.size()));
      Area c = i.by(j);
      List<Range> ks = used.computeIfAbsent(i, _ -> only(inner, k -> !product.a.isEmpty(i.by(k))));
      List<Step> steps = new ArrayList<>();
      for (int n = 0; n < ks.size(); n++) {
        Range k = ks.get((n + home) % ks.size());
        if (!product.b.isEmpty(k.by(j))) {
          steps.add(new Step(i.by(k), k.by(j), c, false));
        }
      }
      if (!steps.isEmpty()) {
        Step last = steps.removeLast();
        steps.add(new Step(last.a(), last.b(), c, true));
      }
      return steps;
    }
  }
}
