package io.bcl4j.numeric.tiles;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.numeric.kernel.Csr;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** Reads a range of rows of a {@link StoredTile} on any rank, one block after another. */
final class TileReader {
  private static final int UNKNOWN = Integer.MAX_VALUE;

  private final GlobalMemory memory;
  private final StoredTile tile;
  private final Area area;
  private final int endRow;
  private int row;
  private int entry;
  private int endEntry = UNKNOWN;

  /** {@code area} is the whole tile, and the rows count from its first. */
  TileReader(GlobalMemory memory, StoredTile tile, Area area, int firstRow, int endRow) {
    this.memory = memory;
    this.tile = tile;
    this.area = area;
    this.row = firstRow;
    this.endRow = endRow;
  }

  boolean hasNext() {
    return row < endRow && entry < endEntry;
  }

  /**
   * Returns the next entries as a block of the tile's size, in at most two round trips. It stores
   * up to {@code most} entries and rows, so it may end within a row, and may be empty. It may also
   * have entries of other rows in the range's first and last group.
   */
  Csr next(int most) {
    return tile.storesRows() ? nextByRows(most) : nextByStarts(most);
  }

  private Csr nextByStarts(int most) {
    int count = Math.min(most, endRow - row);
    int[] starts = new int[count + 1];
    memory.rget(tile.start(row), MemorySegment.ofArray(starts));
    int first = Math.max(entry, starts[0]);
    int entries = Math.min(most, starts[count] - first);
    entry = first + entries;
    int complete = count;
    while (starts[complete] > entry) {
      complete--;
    }
    int[] rows = new int[Math.min(count, complete + 1)];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = row + i;
      starts[i + 1] = Math.min(starts[i + 1], entry) - first;
    }
    starts[0] = 0;
    row += complete;
    int[] columns = new int[entries];
    double[] values = new double[entries];
    read(first, columns, values);
    int[] trimmed = rows.length < count ? Arrays.copyOf(starts, rows.length + 1) : starts;
    return new Csr(area.height(), area.width(), rows, trimmed, columns, values);
  }

  private Csr nextByRows(int most) {
    if (endEntry == UNKNOWN) {
      int[] first = new int[1];
      int[] end = new int[1];
      memory.rgetAsync(tile.start(row >> tile.shift()), MemorySegment.ofArray(first));
      memory.rget(tile.start(tile.groups(endRow)), MemorySegment.ofArray(end));
      entry = first[0];
      endEntry = end[0];
    }
    int entries = Math.min(most, endEntry - entry);
    int[] rows = new int[entries];
    int[] columns = new int[entries];
    double[] values = new double[entries];
    memory.rgetAsync(tile.row(entry), MemorySegment.ofArray(rows));
    read(entry, columns, values);
    entry += entries;
    return Csr.ofSorted(area.height(), area.width(), rows, columns, values);
  }

  private void read(int first, int[] columns, double[] values) {
    memory.rgetAsync(tile.column(first), MemorySegment.ofArray(columns));
    memory.rget(tile.value(first), MemorySegment.ofArray(values));
  }
}
