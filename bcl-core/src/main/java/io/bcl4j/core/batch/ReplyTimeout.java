package io.bcl4j.core.batch;

import io.bcl4j.core.spi.JobContext;
import java.util.function.IntConsumer;

/**
 * Notices a rank that answers the hub but not this rank, as behind a firewall or on a broken second
 * network. TCP would keep trying for a quarter of an hour or more.
 *
 * <p>It counts looks and not time, so a suspension of the whole job counts as one second.
 */
public final class ReplyTimeout {
  private static final long LOOK_EVERY_NANOS = 1_000_000_000;

  /** If the hub cannot hear the rank either, its news comes first. */
  private static final double MARGIN = 1.3;

  private final double limit;
  private final IntConsumer onSilent;
  private final int[] unanswered;
  private final int[] unansweredChecks;
  private long lastLook;

  /** A rank may be paused for as long as the rendezvous allows, which has checked that setting. */
  public ReplyTimeout(JobContext job, IntConsumer onSilent) {
    this(
        job.size(),
        Double.parseDouble(job.setting("BCL_HEARTBEAT_TIMEOUT").orElse("60")),
        System.nanoTime(),
        onSilent);
  }

  /** Takes the seconds for which a rank may be silent, or 0 for no limit. */
  ReplyTimeout(int ranks, double seconds, long now, IntConsumer onSilent) {
    this.limit = seconds == 0 ? Double.POSITIVE_INFINITY : MARGIN * seconds + 1;
    this.onSilent = onSilent;
    this.unanswered = new int[ranks];
    this.unansweredChecks = new int[ranks];
    this.lastLook = now;
  }

  /** Notes a request to a rank. */
  public synchronized void asked(int rank) {
    unanswered[rank]++;
  }

  /** Notes its reply. */
  public synchronized void answered(int rank) {
    unanswered[rank]--;
    unansweredChecks[rank] = 0;
  }

  /** Reports the ranks that have been silent for too long. One thread at a time may call it. */
  public void look(long now) {
    if (now - lastLook >= LOOK_EVERY_NANOS) {
      lastLook = now;
      countLook();
    }
  }

  private synchronized void countLook() {
    for (int rank = 0; rank < unanswered.length; rank++) {
      if (unanswered[rank] > 0 && ++unansweredChecks[rank] > limit) {
        onSilent.accept(rank);
      }
    }
  }
}
