package io.bcl4j.tasks;

/**
 * A task that has yet to run on this rank.
 *
 * @param sender the member that is told of its end, or {@link #LOCAL}
 * @param credit what it takes of the sender's window
 * @param acknowledged whether it is acknowledged when it ends. The task that opens a scope is
 *     acknowledged when that closes
 * @param call the sender's number for the result, or 0 if it wants none
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record PendingTask(
    TerminationDetector.Scope scope,
    int sender,
    int depth,
    int credit,
    boolean acknowledged,
    long call,
    byte[] lambda) {
  static final int LOCAL = -1;
}
