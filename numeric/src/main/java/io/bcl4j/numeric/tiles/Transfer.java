package io.bcl4j.numeric.tiles;

import io.bcl4j.core.Strides;
import java.lang.foreign.MemorySegment;

/** Posts a strided read or write. */
public interface Transfer {
  void post(long address, MemorySegment local, Strides strides);
}
