package io.bcl4j.numeric;

import io.bcl4j.numeric.tiles.Layout;

/**
 * How a matrix is cut into tiles and dealt over a grid of ranks. Tile (i, j) is on the rank in row
 * {@code i % gridRows} and column {@code j % gridColumns} of that grid, which is numbered row by
 * row. The last tiles may be smaller, and ranks beyond the grid hold nothing.
 *
 * @param tileHeight the rows of a tile, up to 2^28
 * @param tileWidth its columns, up to 2^28
 * @param gridRows the rows of the grid of ranks
 * @param gridColumns its columns
 */
public record Tiling(int tileHeight, int tileWidth, int gridRows, int gridColumns) {
  /**
   * Checks the numbers.
   *
   * @throws IllegalArgumentException if one is out of range
   */
  public Tiling {
    if (Math.min(tileHeight, tileWidth) < 1
        || Math.max(tileHeight, tileWidth) > Layout.LARGEST_TILE
        || Math.min(gridRows, gridColumns) < 1) {
      throw new IllegalArgumentException(
          "cannot deal tiles of %d by %d over %d by %d ranks: all must be positive, and a tile's sides at most 2^28"
              .formatted(tileHeight, tileWidth, gridRows, gridColumns));
    }
  }

  /** Returns the rank in the team that holds a tile. */
  public int rankOf(int tileRow, int tileColumn) {
    return tileRow % gridRows * gridColumns + tileColumn % gridColumns;
  }
}
