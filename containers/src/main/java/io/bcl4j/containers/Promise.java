package io.bcl4j.containers;

/**
 * Says what all ranks and threads do to a container from one barrier to the next, so that it can
 * take a cheaper protocol.
 *
 * <p>{@code container.promising(promise)} returns a view of the same container. Using the view
 * makes the promise for the current phase, so one view serves for many phases. An operation on the
 * view that the promise rules out throws {@link UnsupportedOperationException}. A promise that
 * another rank breaks gives wrong results; run with {@code --check} to have it found.
 */
public enum Promise {
  /** Nobody changes the map. A lookup is a single rget, with no atomics. */
  FIND,
  /** Nobody takes from the queue or looks at its elements. A push takes two round trips. */
  PUSH,
  /** Nobody adds to the queue or iterates over it. A pop takes two round trips. */
  POP,
  /**
   * Each rank uses only what it holds itself, and only through such a view: its own keys of a map,
   * or a queue that it hosts. Operations take the CPU's instructions and never the network card's.
   */
  LOCAL
}
