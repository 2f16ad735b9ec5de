package io.bcl4j.launcher.process;

/**
 * How a job ended.
 *
 * @param message what the launcher has to say about it; empty if nothing
 */
record Outcome(int exitCode, String message) {
  static final int FAILED = 1;
  static final int REFUSED = 2;

  /** A shell, and Java too, reports a death by a signal as this plus the signal's number. */
  static final int SIGNALLED = 128;

  static final int INTERRUPTED = SIGNALLED + 2;
  static final int CLOSED_PIPE = SIGNALLED + 13;
  static final int TERMINATED = SIGNALLED + 15;

  /** Returns whether the job has failed, and was neither refused nor ended by its user. */
  boolean isWorthRestarting() {
    return exitCode != 0
        && exitCode != REFUSED
        && exitCode != INTERRUPTED
        && exitCode != CLOSED_PIPE;
  }

  static Outcome quiet(int exitCode) {
    return new Outcome(exitCode, "");
  }
}
