package io.bcl4j.core.rendezvous;

/** A rank's line to the launcher that started it, open whether or not the rank is in a job. */
public interface LauncherLine {
  /** Hands the launcher this process's one report. Returns whether it arrived. */
  boolean report(byte[] report);

  /** Returns when the launcher is gone, or has given this rank up. */
  void awaitLoss();
}
