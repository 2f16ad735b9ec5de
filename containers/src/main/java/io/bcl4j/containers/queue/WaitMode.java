package io.bcl4j.containers.queue;

/** How the caller of a push or pop waits. */
public enum WaitMode {
  /** It takes full or empty for an answer, and waits only for other operations under way. */
  IMMEDIATE,
  /** It will try again until it succeeds, and must get its turn. */
  BLOCKING,
  /** As {@link #BLOCKING}, but it has a deadline, so it claims no slot that is still in use. */
  TIMED
}
