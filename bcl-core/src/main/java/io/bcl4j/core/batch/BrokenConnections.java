package io.bcl4j.core.batch;

import io.bcl4j.core.spi.JobContext;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Turns a broken connection into a failure of the job, but not at once. A connection mostly breaks
 * because a rank has ended, and the rendezvous knows better which and why.
 */
public final class BrokenConnections {
  private static final long GRACE_NANOS = 2_000_000_000;

  private record Loss(int rank, String cause, long since) {}

  private final JobContext job;
  private final AtomicReference<@Nullable Loss> first = new AtomicReference<>();

  /** Starts with none. */
  public BrokenConnections(JobContext job) {
    this.job = job;
  }

  /** Notes that an operation will never complete, in the terms of {@link JobContext#fail}. */
  public void add(int rank, String cause) {
    first.compareAndSet(null, new Loss(rank, cause, System.nanoTime()));
  }

  /** Returns whether any connection has broken. The job is then sure to fail. */
  public boolean any() {
    return first.get() != null;
  }

  /** Throws if the job has failed, and fails it if a connection has been broken for a while. */
  public void check() {
    job.pause(0);
    Loss loss = first.get();
    if (loss != null && System.nanoTime() - loss.since() > GRACE_NANOS) {
      throw job.fail(loss.rank(), loss.cause());
    }
  }
}
