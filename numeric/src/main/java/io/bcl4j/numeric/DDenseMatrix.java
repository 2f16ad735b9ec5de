package io.bcl4j.numeric;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Action;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Operation;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.DenseTiles;
import io.bcl4j.numeric.tiles.Layout;
import io.bcl4j.numeric.tiles.MatrixCheckpoints;
import io.bcl4j.numeric.tiles.Tiles;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A dense matrix. Tiles and slices come and go as arrays, row by row. Writes have landed when they
 * return, but only a barrier orders them with other ranks' reads.
 */
public final class DDenseMatrix extends DMatrix {
  private static final Action WRITE = Action.of("changed the matrix");

  final DenseTiles tiles;

  /** Collective. */
  DDenseMatrix(DenseTiles tiles) {
    super("DDenseMatrix", tiles);
    this.tiles = tiles;
    container.makeCapturable(this, _ -> this);
  }

  /** Collective. Makes a matrix of zeros, in even tiles of mostly up to 2,048 by 2,048. */
  public static DDenseMatrix create(Team team, long rows, long columns) {
    Agreement.same(team, "a DDenseMatrix of " + rows + " by " + columns);
    return new DDenseMatrix(new DenseTiles(team, Layout.dense(team, rows, columns)));
  }

  /**
   * Collective. Makes a matrix of zeros.
   *
   * @throws IllegalArgumentException on all ranks, if their arguments differ, the grid has more
   *     ranks than the team, a tile has over 2^28 elements, or there are over 2^24 tiles
   */
  public static DDenseMatrix create(Team team, long rows, long columns, Tiling tiling) {
    Agreement.same(team, "a DDenseMatrix of " + rows + " by " + columns + " with " + tiling);
    return new DDenseMatrix(new DenseTiles(team, new Layout(rows, columns, tiling)));
  }

  /** Collective. Returns a dense copy of any matrix, with the default tiling. */
  public static DDenseMatrix copyOf(DMatrix source) {
    return copyOf(source, Layout.dense(source.team(), source.rows(), source.columns()).tiling());
  }

  /** Collective. Returns a dense copy of any matrix. */
  public static DDenseMatrix copyOf(DMatrix source, Tiling tiling) {
    Tiles tiles = source.agree("a dense copy with " + tiling);
    return new DDenseMatrix(
        DenseTiles.copyOf(tiles, new Layout(source.rows(), source.columns(), tiling)));
  }

  /**
   * Collective. Loads a checkpoint, and throws as {@link DHashMap#load}. A team of another size
   * gets the default tiling.
   */
  public static DDenseMatrix load(Team team, Path file) {
    return new DDenseMatrix(MatrixCheckpoints.loadDense(team, file));
  }

  /** Returns a tile, in one round trip. */
  public double[] getTile(int tileRow, int tileColumn) {
    return read(all -> all.dense(layout().tile(tileRow, tileColumn)));
  }

  /** Does what {@link #getTile} does, while the caller goes on. */
  public CompletableFuture<double[]> getTileAsync(int tileRow, int tileColumn) {
    return readAsync(layout().tile(tileRow, tileColumn), Tiles::startDense);
  }

  /** Returns the rectangle that starts at an element, in one round trip. */
  public double[] getSlice(long row, long column, int height, int width) {
    return read(all -> all.dense(layout().area(row, column, height, width)));
  }

  /** Does what {@link #getSlice} does, while the caller goes on. */
  public CompletableFuture<double[]> getSliceAsync(long row, long column, int height, int width) {
    return readAsync(layout().area(row, column, height, width), Tiles::startDense);
  }

  /** Sets an element, in one round trip. */
  public void set(long row, long column, double value) {
    setSlice(row, column, 1, 1, new double[] {value});
  }

  /**
   * Sets a rectangle, in one round trip.
   *
   * @throws IllegalArgumentException unless there is one value for each element
   */
  public void setSlice(long row, long column, int height, int width, double[] values) {
    Area area = layout().area(row, column, height, width);
    if (values.length != area.elements()) {
      throw new IllegalArgumentException(
          "a slice of %d by %d cannot take %d values".formatted(height, width, values.length));
    }
    try (Operation _ = container.begin(WRITE)) {
      tiles.put(area, MemorySegment.ofArray(values));
    }
  }

  /** Gives the value for a place. */
  @FunctionalInterface
  public interface ElementFunction {
    /** Returns it. */
    double apply(long row, long column);
  }

  /**
   * Collective. Sets each element, on the rank that holds it. The function may read that element
   * and other containers, but make no collective call. If it throws, this throws on all ranks, and
   * only some elements have been set.
   */
  public void fill(ElementFunction function) {
    Tiles _ = agree("fill");
    Consumer<Area> fill =
        piece -> {
          double[] values = piece.newArray();
          for (int i = 0; i < piece.height(); i++) {
            for (int j = 0; j < piece.width(); j++) {
              values[i * piece.width() + j] = function.apply(piece.row() + i, piece.column() + j);
            }
          }
          setSlice(piece.row(), piece.column(), piece.height(), piece.width(), values);
        };
    Agreement.together(
        team(),
        "fill",
        () ->
            Agreement.withoutCollectives("fill's function", () -> tiles.ownPieces().forEach(fill)));
    team().barrier();
  }

  /** Collective. Returns a new matrix that is this one's transpose, with the default tiling. */
  @Override
  public DDenseMatrix transpose() {
    Tiles _ = agree("transpose");
    return new DDenseMatrix(tiles.transposed(Layout.dense(team(), columns(), rows())));
  }
}
