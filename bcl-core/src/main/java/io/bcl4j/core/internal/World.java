package io.bcl4j.core.internal;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.BackendProvider;
import java.util.List;
import java.util.concurrent.Future;
import java.util.function.Supplier;

/** The team of all ranks. It starts the backend, and takes it down. */
public final class World extends RankTeam implements Bcl {
  private World(Rank self) {
    super(
        self,
        self.job().rank(),
        self.job().size(),
        member -> Addresses.of(member, SegmentLayout.MAILBOXES));
  }

  /** Collective. If any rank cannot start, all throw and have left the job. */
  static World open(Membership job, Supplier<BackendProvider> provider) {
    Backend backend = null;
    try {
      backend = provider.get().open(job);
      backend.commit(job.rank(), 0, SegmentLayout.heapStart(job.size()));
      checkSameSegments(job, backend.segment().byteSize());
      return new World(new Rank(job, backend, anyRankChecks(job)));
    } catch (RuntimeException | LinkageError e) {
      String cause = e.getMessage() == null || e instanceof Error ? e.toString() : e.getMessage();
      JobFailedException failure = job.fail(job.rank(), "cannot start: " + cause);
      if (!(e instanceof JobFailedException)) {
        failure.initCause(e);
      }
      try {
        if (backend != null) {
          backend.close();
        }
      } finally {
        job.leave();
      }
      throw failure;
    }
  }

  private static void checkSameSegments(Membership job, long bytes) {
    byte[] mine = new byte[Long.BYTES];
    Words.setLong(mine, 0, bytes);
    long first = Words.getLong(job.allGather(mine).getFirst(), 0);
    if (first != bytes) {
      throw new IllegalStateException(
          "its segment has %s and rank 0's has %s. Give all ranks the same BCL_SEGMENT_SIZE."
              .formatted(Sizes.format(bytes), Sizes.format(first)));
    }
  }

  private static boolean anyRankChecks(Membership job) {
    boolean mine =
        job.setting("BCL_CHECK").filter(v -> !v.matches("(?i)0|false|no|off")).isPresent();
    return job.allGather(new byte[mine ? 1 : 0]).stream().anyMatch(answer -> answer.length > 0);
  }

  @Override
  public void close() {
    if (isClosed()) {
      return;
    }
    Membership job = self().job();
    try {
      if (job.hasFailed()) {
        job.checkAliveOnce();
      } else {
        closeAndMeet(job);
      }
    } finally {
      abandon();
      try {
        self().backend().close();
      } finally {
        job.markClosed();
        job.leave();
        OpenJob.forget(this);
      }
    }
  }

  /** The ranks meet at the rendezvous, so that nobody needs the backend when the first one goes. */
  private void closeAndMeet(Membership job) {
    try {
      closeResources();
    } finally {
      memory().flush();
      memory().store(Addresses.of(rank(), SegmentLayout.LEAVING), 1);
      Audit audit = self().audit();
      Future<List<byte[]>> everyone =
          job.startAllGather(audit == null ? new byte[0] : audit.endPhase());
      Unwinding unwinding = new Unwinding(job, true);
      long start = System.nanoTime();
      for (long attempt = 0; !everyone.isDone(); attempt++) {
        job.pause(attempt);
        unwinding.check(System.nanoTime() - start);
      }
      if (audit != null) {
        audit.judge(everyone.resultNow().stream().reduce(audit::join).orElseThrow());
      }
    }
  }
}
