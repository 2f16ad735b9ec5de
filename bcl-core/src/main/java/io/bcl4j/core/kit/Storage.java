package io.bcl4j.core.kit;

import io.bcl4j.core.Team;

/** A {@link Container}'s global memory, as one member sees it. */
@FunctionalInterface
public interface Storage {
  /** Frees this member's share. No rank uses it any more. */
  void free();

  /**
   * Is called in place of {@link #free} when the job ends or fails, perhaps more than once. Threads
   * that work on the memory outside operations must leave it alone once this returns.
   */
  default void abandon() {}

  /**
   * Collective. Describes the closed container in a line for {@code --stats}, or returns the empty
   * string. The first member's line is printed.
   */
  default String statistics(Team team) {
    return "";
  }
}
