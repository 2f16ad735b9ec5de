package io.bcl4j.core.kit;

import io.bcl4j.core.Team;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.core.messenger.Messenger;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;

/**
 * Waits for one condition that another rank's program brings about, such as an element in a queue.
 * However many threads wait here, one at a time polls and the others sleep. Between its attempts it
 * runs handlers, and spins, yields, or sleeps for up to 10 ms.
 *
 * <p>To wait for a lock, whose holder needs nobody's help, use {@link
 * io.bcl4j.core.GlobalMemory#pause} instead.
 */
public final class Poller {
  private final Messenger messenger;

  /** Held by the thread that polls. */
  private final ReentrantLock turn = new ReentrantLock(true);

  /** Whether threads are waiting, and their last attempt has failed. */
  private volatile boolean failing;

  /** When the latest attempt that failed was begun. */
  private volatile long lastFailure = System.nanoTime();

  /** The back-off, which goes on when another thread takes its turn. */
  private volatile long pauses;

  /** Makes a poller for this rank of a team. */
  public Poller(Team team) {
    this.messenger = RankTeam.of(team).self().messenger();
  }

  /**
   * Repeats an attempt until it succeeds, and returns false if the time is up first. Then at least
   * one attempt has failed since the call began, though perhaps another thread's. So all threads'
   * attempts must depend on the same condition. An attempt should not wait.
   *
   * @throws InterruptedException if this thread is interrupted before an attempt has succeeded
   * @throws io.bcl4j.core.JobFailedException if the job fails
   */
  public boolean await(BooleanSupplier attempt, long timeout, TimeUnit unit)
      throws InterruptedException {
    long nanos = Math.max(unit.toNanos(timeout), 0);
    checkInterrupt();
    boolean tried = !failing;
    if (tried && attempt.getAsBoolean()) {
      return true;
    }
    try {
      return poll(attempt, tried, System.nanoTime(), nanos);
    } finally {
      if (turn.isHeldByCurrentThread() && !turn.hasQueuedThreads()) {
        failing = false;
        pauses = 0;
      }
      passTurn();
    }
  }

  private boolean poll(BooleanSupplier attempt, boolean tried, long start, long nanos)
      throws InterruptedException {
    BooleanSupplier mayHandle =
        () -> {
          passTurn(); // A handler may take long, or need one of the threads that wait here.
          return !Thread.currentThread().isInterrupted()
              && (nanos == Long.MAX_VALUE || System.nanoTime() - start < nanos);
        };
    while (true) {
      boolean polls =
          turn.isHeldByCurrentThread()
              || turn.tryLock(nanos - (System.nanoTime() - start), TimeUnit.NANOSECONDS);
      if (tried || lastFailure - start > 0) {
        checkInterrupt();
        if (!polls || System.nanoTime() - start >= nanos) {
          return false;
        }
        pauses = messenger.pause(pauses, mayHandle);
      }
      long begun = System.nanoTime();
      if (attempt.getAsBoolean()) {
        failing = false;
        pauses = 0;
        return true;
      }
      lastFailure = begun;
      failing = true;
      tried = true;
    }
  }

  private void passTurn() {
    if (turn.isHeldByCurrentThread()) {
      turn.unlock();
    }
  }

  private static void checkInterrupt() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }
}
