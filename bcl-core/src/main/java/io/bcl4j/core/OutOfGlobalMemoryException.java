package io.bcl4j.core;

/**
 * A rank's segment has no room for an allocation. Nothing was changed, and the job can go on. The
 * message gives the size needed, the size free and the remedy.
 */
public final class OutOfGlobalMemoryException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Makes the exception with a message that says what is missing and what to do. */
  public OutOfGlobalMemoryException(String message) {
    super(message);
  }
}
