package io.bcl4j.numeric.kernel;

import java.lang.foreign.MemorySegment;

/** Helps the JIT with loops over segments. */
public final class Segments {
  private Segments() {}

  /**
   * Returns the segment. The JDK's accessors see all the kinds of segment that a process uses, and
   * would tell them apart at each access. This call sees only ours, so the JIT checks the class
   * once, before the loop. Without it, the stencil of the benchmark {@code numeric} is slower.
   */
  public static MemorySegment exactly(MemorySegment segment) {
    return segment.isNative() ? segment : segment.asSlice(0);
  }
}
