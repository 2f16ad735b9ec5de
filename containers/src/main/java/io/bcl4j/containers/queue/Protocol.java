package io.bcl4j.containers.queue;

/** A way to move slots into and out of a {@link Ring}. It never waits for room or elements. */
sealed interface Protocol permits Concurrent, Phased {
  /** The most slots in one call on a ring with marks, as each needs an atomic of its own. */
  int MOST_MARKED = 1 << 14;

  /** Says that nothing was moved because another operation is in the way. */
  long BUSY = -1;

  /**
   * Pushes as many of the buffer's first {@code count} slots as fit, side by side, or pops up to
   * that many into it. Returns how many, or {@link #BUSY}.
   */
  long move(SlotBuffer buffer, boolean push, long count, WaitMode mode);
}
