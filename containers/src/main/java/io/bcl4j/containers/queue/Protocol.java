package io.bcl4j.containers.queue;

/**
 * A way to move slots into and out of a {@link Ring}. Neither method waits for room or elements.
 */
sealed interface Protocol permits Concurrent, Phased {
  /** The most slots in one call on a ring with marks, as each needs an atomic of its own. */
  int MOST_MARKED = 1 << 14;

  /** Pushes as many of the cargo's first slots as fit, side by side, and returns how many. */
  long push(Cargo cargo, long count);

  /** Pops up to {@code count} slots into the cargo, and returns how many. */
  long pop(Cargo cargo, long count);
}
