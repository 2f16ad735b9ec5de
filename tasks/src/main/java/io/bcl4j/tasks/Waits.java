package io.bcl4j.tasks;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Poller;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for a condition whose change unparks the waiter. An interrupt is kept for the caller. */
final class Waits {
  /** Bounds how late a task learns that the job has failed. */
  private static final long LONGEST_PARK_NANOS = 200_000_000;

  private final Team team;
  private final Runnable beforeBlocking;

  Waits(Team team, Runnable beforeBlocking) {
    this.team = team;
    this.beforeBlocking = beforeBlocking;
  }

  /**
   * The program's threads run handlers meanwhile, which tasks may be waiting for. Tasks, who are
   * many, only park.
   */
  void until(BooleanSupplier condition) {
    boolean interrupted = false;
    try {
      while (!condition.getAsBoolean()) {
        interrupted |= Thread.interrupted();
        beforeBlocking.run();
        if (Context.depthHere() > 0) {
          team.memory().pause(0);
          if (!condition.getAsBoolean()) { // What came before may have used the permit up.
            LockSupport.parkNanos(LONGEST_PARK_NANOS);
          }
          continue;
        }
        try {
          if (new Poller(team).await(condition, Long.MAX_VALUE, TimeUnit.NANOSECONDS)) {
            return;
          }
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
