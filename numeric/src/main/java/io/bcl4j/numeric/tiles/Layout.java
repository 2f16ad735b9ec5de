package io.bcl4j.numeric.tiles;

import io.bcl4j.core.Team;
import io.bcl4j.numeric.Tiling;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A matrix's size with its tiling. */
public record Layout(long rows, long columns, Tiling tiling) {
  public static final int LARGEST_TILE = 1 << 28;

  private static final int MOST_TILES = 1 << 24;

  /** A BLAS is near its best from here on. */
  private static final int DENSE_SIDE = 2048;

  /** The tiles of a thin dense matrix grow longer, to this many elements. */
  private static final int SMALL_DENSE_TILE = 1 << 18;

  /** Each rank gets this many rows of sparse tiles, which evens out a skew and can be stolen. */
  private static final int SPARSE_ROUNDS = 16;

  private static final int SPARSE_HEIGHT = 1 << 22;
  private static final int SPARSE_WIDTH = 1 << 24;

  public Layout {
    if (rows < 0 || columns < 0) {
      throw new IllegalArgumentException("a matrix cannot be " + rows + " by " + columns);
    } else if (hasTooManyTiles(rows, columns, tiling)) {
      throw new IllegalArgumentException(
          "a matrix of %d by %d would have more than 2^24 tiles of %d by %d"
              .formatted(rows, columns, tiling.tileHeight(), tiling.tileWidth()));
    }
  }

  private static boolean hasTooManyTiles(long rows, long columns, Tiling tiling) {
    double down = (double) Math.ceilDiv(Math.max(rows, 1), tiling.tileHeight());
    return down * (double) Math.ceilDiv(Math.max(columns, 1), tiling.tileWidth()) > MOST_TILES;
  }

  /** Returns the default for a dense matrix. */
  public static Layout dense(Team team, long rows, long columns) {
    int down = gridRows(team.size(), rows, columns);
    int across = team.size() / down;
    int height = side(rows, down, 1, Math.max(DENSE_SIDE, SMALL_DENSE_TILE / Math.max(columns, 1)));
    int width =
        side(columns, across, 1, Math.max(DENSE_SIDE, SMALL_DENSE_TILE / Math.max(rows, 1)));
    return new Layout(rows, columns, new Tiling(height, width, down, across));
  }

  /**
   * Returns the default for a sparse one. Its tiles are wide, as a full one has a start for each
   * row.
   */
  public static Layout sparse(Team team, long rows, long columns) {
    int down = gridRows(team.size(), rows, columns);
    int across = team.size() / down;
    for (long growth = 1; ; growth *= 2) { // Only a huge matrix needs a second round.
      long widest = Math.min(growth * SPARSE_WIDTH, LARGEST_TILE);
      long highest = growth * SPARSE_WIDTH / widest * SPARSE_HEIGHT;
      int height = side(rows, down, SPARSE_ROUNDS, highest);
      Tiling tiling = new Tiling(height, side(columns, across, 1, widest), down, across);
      if (highest == LARGEST_TILE || !hasTooManyTiles(rows, columns, tiling)) {
        return new Layout(rows, columns, tiling);
      }
    }
  }

  /** Makes each rank's share as square as can be. */
  private static int gridRows(int ranks, long rows, long columns) {
    int best = ranks;
    for (int down = ranks - 1; down > 0; down--) {
      if (ranks % down == 0
          && (double) rows * ranks / down + (double) columns * down
              < (double) rows * ranks / best + (double) columns * best) {
        best = down;
      }
    }
    return best;
  }

  /** Gives all ranks the same number of tiles, which is at least {@code rounds}. */
  private static int side(long length, int ranks, int rounds, long longest) {
    long share = Math.ceilDiv(Math.max(length, 1), ranks);
    return (int) Math.ceilDiv(share, Math.max(rounds, Math.ceilDiv(share, longest)));
  }

  /** Returns this, if a team has the ranks for it. */
  public Layout on(Team team) {
    if ((long) tiling.gridRows() * tiling.gridColumns() > team.size()) {
      throw new IllegalArgumentException(
          "a grid of %d by %d needs more than the team's %d ranks"
              .formatted(tiling.gridRows(), tiling.gridColumns(), team.size()));
    }
    return this;
  }

  /** Returns this, if each tile fits an array. */
  public Layout forDense() {
    if (rows > 0 && columns > 0 && tile(0).elements() > LARGEST_TILE) {
      throw new IllegalArgumentException("a dense tile may have 2^28 elements, unlike " + tiling);
    }
    return this;
  }

  public int tileRows() {
    return (int) Math.ceilDiv(rows, tiling.tileHeight());
  }

  public int tileColumns() {
    return (int) Math.ceilDiv(columns, tiling.tileWidth());
  }

  public Area tile(int tileRow, int tileColumn) {
    long row = (long) Objects.checkIndex(tileRow, tileRows()) * tiling.tileHeight();
    long column = (long) Objects.checkIndex(tileColumn, tileColumns()) * tiling.tileWidth();
    return new Area(
        row,
        column,
        (int) Math.min(tiling.tileHeight(), rows - row),
        (int) Math.min(tiling.tileWidth(), columns - column));
  }

  /** Tiles are numbered row by row. */
  public Area tile(int number) {
    return tile(number / tileColumns(), number % tileColumns());
  }

  /** Returns the number of the tile with an element. */
  public int tileAt(long row, long column) {
    return (int) (row / tiling.tileHeight() * tileColumns() + column / tiling.tileWidth());
  }

  public int owner(int tile) {
    return tiling.rankOf(tile / tileColumns(), tile % tileColumns());
  }

  public Stream<Area> tilesOf(int member) {
    return IntStream.range(0, tileRows() * tileColumns())
        .filter(tile -> owner(tile) == member)
        .mapToObj(this::tile);
  }

  /** Cuts an area along the tiles. */
  public List<Area> parts(Area area) {
    return area.cut(tiling.tileHeight(), tiling.tileWidth());
  }

  /** Returns an area that a user has named, or throws if it is not within the matrix. */
  public Area area(long row, long column, int height, int width) {
    if (!contains(row, column, height, width)) {
      throw new IndexOutOfBoundsException(
          "%d by %d elements at (%d, %d) are not within a matrix of %s"
              .formatted(height, width, row, column, size()));
    }
    return new Area(row, column, height, width);
  }

  boolean contains(long row, long column, int height, int width) {
    return (row | column | height | width) >= 0
        && row <= rows - height
        && column <= columns - width;
  }

  public String size() {
    return rows + " by " + columns;
  }

  @Override
  public String toString() {
    return "of " + size() + " with " + tiling;
  }
}
