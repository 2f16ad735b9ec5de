package io.bcl4j.core.batch;

/** The pace of a service thread whose network cannot wake it. */
public final class Polling {
  private static final long SHORTEST_NANOS = 20_000;
  private static final long LONGEST_NANOS = 5_000_000;

  private Polling() {}

  /**
   * Returns how long to sleep after so long without a message. An eighth of that keeps a request's
   * delay in proportion, and the longest sleep keeps an idle rank's use of the CPU low.
   */
  public static long sleepNanos(long idleNanos) {
    return Math.clamp(idleNanos / 8, SHORTEST_NANOS, LONGEST_NANOS);
  }
}
