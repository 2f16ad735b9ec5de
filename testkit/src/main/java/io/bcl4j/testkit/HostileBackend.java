package io.bcl4j.testkit;

import io.bcl4j.core.internal.Backends;
import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.BackendProvider;
import io.bcl4j.core.spi.JobContext;
import io.bcl4j.testkit.internal.Hostile;
import java.util.OptionalLong;

/**
 * The backend {@code hostile}: shared memory that does all that the memory model allows, so that
 * code which would break on a network breaks in a test.
 *
 * <p>It holds operations back, reorders them between fences, and cuts rputs and rgets into pieces
 * that land one by one. It fails the job when a word gets both a plain write and an atomic between
 * two barriers; for that check to see all ranks they must be threads, as in {@link
 * io.bcl4j.core.Bcl#run}. The seed fixes its choices, but not how threads are scheduled.
 */
public final class HostileBackend implements BackendProvider {
  private final OptionalLong seed;

  /** Takes its seed from the setting {@code BCL_SEED}, or else 1. */
  public HostileBackend() {
    this.seed = OptionalLong.empty();
  }

  /** Uses this seed. */
  public HostileBackend(long seed) {
    this.seed = OptionalLong.of(seed);
  }

  /** Returns {@code hostile}. */
  @Override
  public String name() {
    return "hostile";
  }

  /** Collective. Opens shared memory, behind this rank's delays and reordering. */
  @Override
  public Backend open(JobContext job) {
    long chosen = seed.orElseGet(() -> Long.parseLong(job.setting("BCL_SEED").orElse("1")));
    return new Hostile(job, Backends.find(Backends.DEFAULT).open(job), chosen);
  }
}
