package io.bcl4j.numeric.tiles;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Storage;
import io.bcl4j.numeric.kernel.Csr;
import java.util.Iterator;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A matrix in global memory, which any rank can read in either form. */
public sealed interface Tiles extends Storage permits DenseTiles, SparseTiles {
  /** How many elements or entries a collective operation moves through the heap at a time. */
  int AT_ONCE = 1 << 16;

  Team team();

  Layout layout();

  /** Returns about how many bytes it has on all ranks. */
  double bytes();

  /** Returns an area's elements, row by row. */
  double[] dense(Area area);

  /**
   * Posts the reads of {@link #dense}, so that they see no write made after the next barrier. The
   * supplier waits for them, and returns the elements.
   */
  default Supplier<double[]> startDense(Area area) {
    return () -> dense(area);
  }

  /**
   * Returns an area's entries, which in a dense matrix are the elements that are not zero. They
   * come in blocks of the area's size, each of which stores at most {@code most} entries and rows.
   * Within a tile they come in the order of their rows and columns.
   */
  Iterator<Csr> blocks(Area area, int most);

  /** Returns whether an area is known to have no entries, at no round trip. */
  default boolean isEmpty(Area area) {
    return false;
  }

  /** Returns this rank's tiles, though perhaps not the empty ones. */
  Stream<Area> own();

  /** Collective. Returns the transpose, of the same kind. */
  Tiles transposed(Layout layout);
}
