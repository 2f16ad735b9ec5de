package io.bcl4j.numeric;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import io.bcl4j.numeric.kernel.Segments;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * One rank's block of a {@link DGrid} with its ghost cells, under the grid's own indices. Ghosts
 * past an edge of the grid have indices below 0 or from its size on. An index beyond the ghosts is
 * an {@link IndexOutOfBoundsException}, and use after the grid is closed an {@link
 * IllegalStateException}.
 */
public final class LocalGrid {
  private final Box box;
  private final MemorySegment cells;

  // Where the stored cells start, and how many there are, in each dimension.
  private final int firstI;
  private final int firstJ;
  private final int firstK;
  private final int sizeI;
  private final int sizeJ;
  private final int sizeK;

  LocalGrid(Box box, Box stored, MemorySegment cells) {
    this.box = box;
    this.cells = cells;
    this.firstI = stored.from(0);
    this.firstJ = stored.from(1);
    this.firstK = stored.from(2);
    this.sizeI = stored.size(0);
    this.sizeJ = stored.size(1);
    this.sizeK = stored.size(2);
  }

  /** Returns this rank's own cells, without the ghosts. */
  public Box box() {
    return box;
  }

  /** Returns a cell's value. Pass 0 for a dimension that the grid lacks. */
  public double get(int i, int j, int k) {
    return Segments.exactly(cells).getAtIndex(JAVA_DOUBLE_UNALIGNED, index(i, j, k));
  }

  /** Sets a cell's value. */
  public void set(int i, int j, int k, double value) {
    Segments.exactly(cells).setAtIndex(JAVA_DOUBLE_UNALIGNED, index(i, j, k), value);
  }

  private long index(int i, int j, int k) {
    long row =
        (long) Objects.checkIndex(i - firstI, sizeI) * sizeJ
            + Objects.checkIndex(j - firstJ, sizeJ);
    return row * sizeK + Objects.checkIndex((long) k - firstK, sizeK);
  }
}
