package io.bcl4j.core.rendezvous;

/** What a hub tells the process that hosts it. Called on the hub's thread, so none may block. */
public interface HubListener {
  /** Every rank has connected, or else the hub is closing. Called once. */
  default void expectsNoMoreRanks() {}

  /** All ranks have called {@code Bcl.init()}, for the first time or anew. */
  default void jobStarted() {}

  /**
   * The job has failed, and its ranks have been told.
   *
   * @param rank the rank at fault, or -1
   * @param lost whether that rank ended or fell silent, so that it has no more to say
   */
  default void jobFailed(int rank, String message, boolean lost) {}

  /** A rank has sent a report through its {@link LauncherLine}. */
  default void reported(int rank, byte[] report) {}
}
