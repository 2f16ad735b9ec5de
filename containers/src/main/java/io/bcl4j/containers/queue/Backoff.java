package io.bcl4j.containers.queue;

import java.util.concurrent.ThreadLocalRandom;

/**
 * Makes ranks that do little but push, or pop, take turns in runs. When they alternate on shared
 * memory, each operation fetches the cache lines of the counter and the slot from another core,
 * which takes ten times as long as the operation itself.
 *
 * <p>A rank that keeps finding others' tickets between its own stands aside for a moment, after its
 * operation is complete, so nobody ever waits for it. Then it compares how fast the counter moved
 * with it and without it. Unless the queue did better without, as it does not if ranks have other
 * work between operations, the rank waits twice as long before it tries again.
 *
 * <p>The fields are racy. They decide only when to pause.
 */
final class Backoff {
  private static final long PAUSE_NANOS = 10_000;

  /** Operations that are further apart than this lose little to contention. */
  private static final long SLOW_NANOS = 1_000;

  private static final int LEAST_PATIENCE = 4;
  private static final int MOST_PATIENCE = 1 << 13;

  /** So many operations in a row with nobody in between end a spell of contention. */
  private static final int RUN = 16;

  private long nextTicket;
  private int inRow;
  private int patience = LEAST_PATIENCE;

  /** The contended operations that this spell lasts, and those that are left of it. */
  private int spell;

  private int left;

  /** When the spell or the pause began. */
  private long startNanos;

  private long startTicket;

  /** Tickets per nanosecond in the spell before the pause, or 0 if there was no pause. */
  private double rateToBeat;

  /** Notes that an operation on {@code count} tickets is complete, and may pause. */
  void after(long ticket, long count) {
    boolean alone = ticket == nextTicket;
    nextTicket = ticket + count;
    if (alone) {
      inRow++;
      return;
    }
    if (left <= 0 || inRow >= RUN) {
      beginSpell(ticket);
    } else if (--left == 0) {
      endSpell(ticket);
    }
    inRow = 0;
  }

  private void beginSpell(long ticket) {
    long now = System.nanoTime();
    if (rateToBeat > 0) {
      boolean paid = rate(ticket, now) > 1.5 * rateToBeat;
      patience =
          paid ? Math.max(patience / 4, LEAST_PATIENCE) : Math.min(2 * patience, MOST_PATIENCE);
      rateToBeat = 0;
    }
    int least = patience;
    spell = ThreadLocalRandom.current().nextInt(least, 3 * least); // Lest all pause at once.
    left = spell;
    startNanos = now;
    startTicket = ticket;
  }

  private void endSpell(long ticket) {
    long now = System.nanoTime();
    if (now - startNanos < spell * SLOW_NANOS) {
      rateToBeat = rate(ticket, now);
      startNanos = now;
      startTicket = ticket;
      while (System.nanoTime() - now < PAUSE_NANOS) {
        Thread.onSpinWait();
      }
    }
  }

  private double rate(long ticket, long now) {
    return (double) (ticket - startTicket) / Math.max(now - startNanos, 1);
  }
}
