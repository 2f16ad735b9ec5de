package io.bcl4j.launcher;

/** The user's mistake: a message without a stack trace, and exit code 2. */
final class UsageException extends Exception {
  private static final long serialVersionUID = 1;

  UsageException(String message) {
    super(message);
  }
}
