package io.bcl4j.numeric.grid;

import io.bcl4j.core.Strides;
import io.bcl4j.numeric.Box;
import java.util.function.IntToLongFunction;

/** Where the cells of a box lie when they are stored in order, with no gaps. */
final class Packing {
  private Packing() {}

  /** Returns the bytes from one cell to the next in a dimension. */
  static long stride(Box stored, int dimension) {
    return dimension == 2
        ? Double.BYTES
        : stride(stored, dimension + 1) * stored.size(dimension + 1);
  }

  /** Returns the offset of a part's first cell. */
  static long offset(Box stored, Box part) {
    long offset = 0;
    for (int d = 0; d < stored.dimensions(); d++) {
      offset += ((long) part.from(d) - stored.from(d)) * stride(stored, d);
    }
    return offset;
  }

  /**
   * Returns the transfer of a part, with given strides in global memory and packed as a box here.
   */
  static Strides strides(Box part, IntToLongFunction globalStride, Box local) {
    Strides strides = Strides.of(Double.BYTES);
    for (int d = part.dimensions() - 1; d >= 0; d--) {
      strides = strides.repeat(part.size(d), globalStride.applyAsLong(d), stride(local, d));
    }
    return strides;
  }
}
