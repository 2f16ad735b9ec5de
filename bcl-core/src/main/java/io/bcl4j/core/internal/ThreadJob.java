package io.bcl4j.core.internal;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.RankProgram;
import io.bcl4j.core.spi.BackendProvider;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs a job whose ranks are threads. */
public final class ThreadJob {
  private static final long LOOK_EVERY_MILLIS = 50;

  /** How long the ranks of a failed job get to end by themselves, and again once interrupted. */
  private static final Duration GRACE = Duration.ofSeconds(1);

  private final List<ThreadMembership> ranks;
  private final CountDownLatch ended;
  private @Nullable Throwable cause;
  private int causeRank;

  private ThreadJob(int size, String backendName) {
    this.ranks = ThreadMembership.job(size, backendName);
    this.ended = new CountDownLatch(size);
  }

  /** See {@link io.bcl4j.core.Bcl#run}. */
  public static void run(int size, BackendProvider backend, RankProgram program) {
    if (size < 1) {
      throw new IllegalArgumentException("a job needs at least 1 rank, not " + size);
    }
    ThreadJob job = new ThreadJob(size, backend.name());
    List<Thread> threads = new ArrayList<>();
    for (ThreadMembership rank : job.ranks) {
      threads.add(
          Thread.ofPlatform()
              .name("bcl-rank-" + rank.rank())
              .daemon()
              .start(() -> job.runRank(rank, backend, program)));
    }
    job.awaitEnd(threads);
    job.rethrow();
  }

  private void runRank(ThreadMembership rank, BackendProvider backend, RankProgram program) {
    try (World world = World.open(rank, () -> backend, () -> {})) {
      try {
        program.run(world);
      } catch (Throwable e) {
        failed(rank, e); // Before close, which would wait for the others.
      }
    } catch (Throwable e) {
      failed(rank, e);
    } finally {
      ended.countDown();
    }
  }

  /** Keeps the first exception, but prefers a rank's own to the news of it. */
  private synchronized void failed(Membership rank, Throwable e) {
    boolean explains =
        cause instanceof JobFailedException news
            && news.failedRank() == rank.rank()
            && (!(e instanceof JobFailedException) || e.getCause() != null)
            && !(e instanceof InterruptedException);
    if (cause == null || explains) {
      cause = e;
      causeRank = rank.rank();
    }
    rank.fail(rank.rank(), "threw " + e);
  }

  private void awaitEnd(List<Thread> threads) {
    Membership first = ranks.getFirst();
    try {
      while (!first.hasFailed()) {
        if (ended.await(LOOK_EVERY_MILLIS, TimeUnit.MILLISECONDS)) {
          return;
        }
      }
      if (!ended.await(GRACE.toMillis(), TimeUnit.MILLISECONDS)) {
        threads.forEach(Thread::interrupt);
        boolean _ = ended.await(GRACE.toMillis(), TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      failed(first, e);
      threads.forEach(Thread::interrupt);
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void rethrow() {
    switch (cause) {
      case null -> ranks.getFirst().checkNotFailed();
      case RuntimeException e -> throw e;
      case Error e -> throw e;
      default -> {
        JobFailedException failure =
            new JobFailedException(
                causeRank, "rank " + causeRank + " of " + ranks.size() + " threw " + cause);
        failure.initCause(cause);
        throw failure;
      }
    }
  }
}
