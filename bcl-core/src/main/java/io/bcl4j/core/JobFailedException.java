package io.bcl4j.core;

/**
 * The job cannot go on, because one of its ranks died, threw or left early. Once a rank has learnt
 * of a failure, every operation and every wait throws this.
 */
public final class JobFailedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int failedRank;

  /**
   * Makes the exception.
   *
   * @param failedRank the rank at fault, or -1 if the fault is no rank's
   * @param message what happened, naming that rank
   */
  public JobFailedException(int failedRank, String message) {
    super(message);
    this.failedRank = failedRank;
  }

  /** Returns the rank at fault, or -1 if the fault is no rank's, as when the launcher died. */
  public int failedRank() {
    return failedRank;
  }
}
