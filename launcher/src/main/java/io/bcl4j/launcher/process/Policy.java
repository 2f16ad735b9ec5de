package io.bcl4j.launcher.process;

import java.time.Duration;

/**
 * What the launcher does when a job fails or is stopped.
 *
 * @param restarts how often it starts a failed job again
 * @param grace the time between SIGTERM and SIGKILL
 */
public record Policy(int restarts, Duration grace) {
  /** The grace is enough for shutdown hooks. */
  public static final Policy DEFAULT = new Policy(0, Duration.ofSeconds(1));
}
