package io.bcl4j.examples.cli;

/**
 * Ends a command in good order. Every rank throws it together, and rank 0 prints the message, if
 * there is one.
 */
public final class CommandException extends Exception {
  /** The exit code for wrong usage or refused input. */
  public static final int REFUSED = 2;

  /** The exit code for work that could not be finished. */
  public static final int FAILED = 1;

  private static final long serialVersionUID = 1;

  private final int exitCode;

  /** Makes one with a message that names the cause. */
  public CommandException(int exitCode, String message) {
    super(message);
    this.exitCode = exitCode;
  }

  /** Returns the code for every rank to exit with. */
  public int exitCode() {
    return exitCode;
  }
}
