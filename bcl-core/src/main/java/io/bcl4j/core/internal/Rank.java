package io.bcl4j.core.internal;

import io.bcl4j.core.spi.Backend;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What all teams of one rank share. */
public final class Rank {
  private static final String WAIT_WARNING = "BCL_WAIT_WARNING";
  private static final String DEFAULT_WAIT_WARNING = "60";

  private static final ScopedValue<Boolean> NOT_POLLING = ScopedValue.newInstance();

  private final Membership job;
  private final Backend backend;
  private final RankMemory memory;
  private final long waitWarningNanos;
  private final List<BooleanSupplier> pollers = new CopyOnWriteArrayList<>();

  private final @Nullable Audit audit;
  private final @Nullable Stats stats;
  private final AtomicLong barriers = new AtomicLong();

  Rank(Membership job, Backend backend, boolean checking) {
    this.audit = checking ? new Audit(job) : null;
    this.job = job;
    this.backend = backend;
    this.stats = backend instanceof MeteredBackend metered ? new Stats(metered) : null;
    this.memory = new RankMemory(job, backend, stats);
    this.waitWarningNanos = readWaitWarning(job);
  }

  /** Returns the tie to the job. */
  public Membership job() {
    return job;
  }

  /** Returns global memory. */
  public RankMemory memory() {
    return memory;
  }

  /** Returns what checks promises and collectives, if the user has asked for that. */
  public @Nullable Audit audit() {
    return audit;
  }

  /** Returns what collects figures for {@code --stats}, if the user has asked for them. */
  public @Nullable Stats stats() {
    return stats;
  }

  /** Returns how many barriers this rank has passed, in any team. */
  public long barriers() {
    return barriers.get();
  }

  void passedBarrier() {
    barriers.incrementAndGet();
  }

  Backend backend() {
    return backend;
  }

  /** Returns how long a collective waits before it says for whom, or 0 for never. */
  long waitWarningNanos() {
    return waitWarningNanos;
  }

  /**
   * Adds work that other ranks may be waiting for, such as emptying an inbox. It is done whenever
   * this rank waits for them, and returns whether there was any.
   */
  public void addPoller(BooleanSupplier poller) {
    pollers.add(poller);
  }

  /** Undoes {@link #addPoller}. */
  public void removePoller(BooleanSupplier poller) {
    pollers.remove(poller);
  }

  /** Runs the pollers, and returns whether one had work. The caller holds no lock on any rank. */
  public boolean poll() {
    if (pollers.isEmpty() || NOT_POLLING.isBound()) {
      return false;
    }
    boolean worked = false;
    for (BooleanSupplier poller : pollers) {
      worked |= poller.getAsBoolean();
    }
    return worked;
  }

  /** Runs work during which this thread's waits run no pollers. No rank may depend on them. */
  public void withoutPolling(Runnable work) {
    ScopedValue.where(NOT_POLLING, true).run(work);
  }

  private static long readWaitWarning(Membership job) {
    String seconds = job.setting(WAIT_WARNING).orElse(DEFAULT_WAIT_WARNING);
    try {
      return Integer.toUnsignedLong(Integer.parseUnsignedInt(seconds)) * 1_000_000_000;
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(
          WAIT_WARNING + " is '" + seconds + "', but must be whole seconds, or 0 for never", e);
    }
  }
}
