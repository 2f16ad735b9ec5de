package io.bcl4j.tasks;

/**
 * What a task has thrown, on whichever rank. It has that exception's stack trace, and its cause and
 * suppressed exceptions in the same form.
 */
public final class TaskFailedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int rank;
  private final String className;
  private final String originalMessage;

  TaskFailedException(int rank, String className, String originalMessage) {
    super(
        "a task on rank "
            + rank
            + " threw "
            + className
            + (originalMessage.isEmpty() ? "" : ": " + originalMessage));
    this.rank = rank;
    this.className = className;
    this.originalMessage = originalMessage;
  }

  /** Returns the member of the team on which the task ran. */
  public int rank() {
    return rank;
  }

  /** Returns the name of the exception's class. */
  public String className() {
    return className;
  }

  /** Returns the exception's message, or the empty string. */
  public String originalMessage() {
    return originalMessage;
  }
}
