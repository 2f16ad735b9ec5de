package io.bcl4j.containers.buffer;

/**
 * A range of an array that holds whole encoded writes. Whoever sends a write moves {@link #from}
 * past it, so a send that runs out of heap can be resumed without losing or repeating a write.
 */
public final class PendingWrites {
  public byte[] bytes = {};
  public int from;
  public int to;

  /** Returns the number of bytes that have yet to be sent. */
  public int size() {
    return to - from;
  }
}
