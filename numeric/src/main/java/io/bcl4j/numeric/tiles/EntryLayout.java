package io.bcl4j.numeric.tiles;

import io.bcl4j.numeric.Tiling;
import io.bcl4j.serialization.LittleEndian;

/**
 * An entry on its way to its tile's owner. The row and the column count from the tile's first.
 *
 * <pre>
 * | tile's number: int | row: int | column: int | value: double |
 * </pre>
 */
final class EntryLayout {
  static final int BYTES = 20;

  private static final int TILE = 0;
  private static final int ROW = 4;
  private static final int COLUMN = 8;
  private static final int VALUE = 12;

  private EntryLayout() {}

  /** Encodes an entry that lies within a matrix at the start of an array. */
  static void encode(byte[] target, Layout layout, long row, long column, double value) {
    Tiling tiling = layout.tiling();
    LittleEndian.setInt(target, TILE, layout.tileAt(row, column));
    LittleEndian.setInt(target, ROW, (int) (row % tiling.tileHeight()));
    LittleEndian.setInt(target, COLUMN, (int) (column % tiling.tileWidth()));
    LittleEndian.setLong(target, VALUE, Double.doubleToRawLongBits(value));
  }

  static int tile(byte[] entries, int at) {
    return LittleEndian.getInt(entries, at + TILE);
  }

  static int row(byte[] entries, int at) {
    return LittleEndian.getInt(entries, at + ROW);
  }

  static int column(byte[] entries, int at) {
    return LittleEndian.getInt(entries, at + COLUMN);
  }

  static double value(byte[] entries, int at) {
    return Double.longBitsToDouble(LittleEndian.getLong(entries, at + VALUE));
  }
}
