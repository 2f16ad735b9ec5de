package io.bcl4j.numeric;

import io.bcl4j.core.Team;
import io.bcl4j.numeric.kernel.Csr;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.Layout;
import io.bcl4j.numeric.tiles.MatrixCheckpoints;
import io.bcl4j.numeric.tiles.SparseTiles;
import io.bcl4j.numeric.tiles.Tiles;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * A sparse matrix in compressed rows, which never changes. A {@link MatrixBuilder} makes one. An
 * entry takes 12 to 20 bytes, however large the matrix is. An entry whose value is zero stays an
 * entry.
 */
public final class DSparseMatrix extends DMatrix {
  final SparseTiles tiles;

  /** Collective. */
  DSparseMatrix(SparseTiles tiles) {
    super("DSparseMatrix", tiles);
    this.tiles = tiles;
    container.makeCapturable(this, _ -> this);
  }

  /** Collective. Returns a sparse copy of any matrix, with the default tiling. */
  public static DSparseMatrix copyOf(DMatrix source) {
    return copyOf(source, Layout.sparse(source.team(), source.rows(), source.columns()).tiling());
  }

  /** Collective. Returns a sparse copy of any matrix. A dense one's zeros are left out. */
  public static DSparseMatrix copyOf(DMatrix source, Tiling tiling) {
    Tiles tiles = source.agree("a sparse copy with " + tiling);
    return new DSparseMatrix(
        SparseTiles.copyOf(tiles, new Layout(source.rows(), source.columns(), tiling)));
  }

  /** Collective. Loads a checkpoint, as {@link DDenseMatrix#load} does. */
  public static DSparseMatrix load(Team team, Path file) {
    return new DSparseMatrix(MatrixCheckpoints.loadSparse(team, file));
  }

  /** Returns the number of entries. It costs no round trip. */
  public long entryCount() {
    return tiles.entries();
  }

  /** Returns a tile, in two round trips. */
  public SparseBlock getTile(int tileRow, int tileColumn) {
    return new SparseBlock(read(_ -> tiles.slice(layout().tile(tileRow, tileColumn))));
  }

  /** Does what {@link #getTile} does, while the caller goes on. */
  public CompletableFuture<SparseBlock> getTileAsync(int tileRow, int tileColumn) {
    return readAsync(layout().tile(tileRow, tileColumn), (_, area) -> startBlock(area));
  }

  /**
   * Returns the rectangle that starts at an element. It reads whole rows of each tile that it
   * touches, in two round trips.
   */
  public SparseBlock getSlice(long row, long column, int height, int width) {
    return new SparseBlock(read(_ -> tiles.slice(layout().area(row, column, height, width))));
  }

  /** Does what {@link #getSlice} does, while the caller goes on. */
  public CompletableFuture<SparseBlock> getSliceAsync(
      long row, long column, int height, int width) {
    return readAsync(layout().area(row, column, height, width), (_, area) -> startBlock(area));
  }

  private Supplier<SparseBlock> startBlock(Area area) {
    return () -> new SparseBlock(tiles.slice(area));
  }

  /** Takes entries. */
  @FunctionalInterface
  public interface EntryConsumer {
    /** Takes one. */
    void accept(long row, long column, double value);
  }

  /** Visits the entries that this rank holds. */
  public void localForEach(EntryConsumer action) {
    read(Tiles::own).forEach(tile -> forEachIn(tile, action));
  }

  private void forEachIn(Area tile, EntryConsumer action) {
    for (Iterator<Csr> blocks = tiles.blocks(tile, Tiles.AT_ONCE); blocks.hasNext(); ) {
      read(_ -> blocks.next())
          .forEach((i, j, value) -> action.accept(tile.row() + i, tile.column() + j, value));
    }
  }

  /** Collective. Returns a new matrix that is this one's transpose, with the default tiling. */
  @Override
  public DSparseMatrix transpose() {
    Tiles _ = agree("transpose");
    return new DSparseMatrix(tiles.transposed(Layout.sparse(team(), columns(), rows())));
  }
}
