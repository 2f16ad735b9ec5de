package io.bcl4j.testkit;

import io.bcl4j.core.Team;
import io.bcl4j.core.internal.Backends;
import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.BackendProvider;
import io.bcl4j.core.spi.JobContext;
import io.bcl4j.core.spi.Network;
import io.bcl4j.testkit.internal.Counting;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Shared memory that counts what a network would carry. What a rank does to its own segment is
 * free. One instance serves one job at a time.
 *
 * {@snippet :
 * CountingBackend counting = new CountingBackend();
 * Bcl.run(2, counting, bcl -> {
 *   Cost cost = counting.measure(bcl, bcl::barrier);
 * });
 * }
 */
public final class CountingBackend implements BackendProvider {
  private final Map<Integer, Counting> ranks = new ConcurrentHashMap<>();

  private final Network network;

  /** Makes a backend to pass to {@link io.bcl4j.core.Bcl#run}, on which fences are free. */
  public CountingBackend() {
    this(Network.ONE_SIDED);
  }

  /** Makes one that counts as a kind of network would. A call to an owner counts as a write. */
  public CountingBackend(Network network) {
    this.network = Objects.requireNonNull(network, "network");
  }

  /** Returns {@code counting}. */
  @Override
  public String name() {
    return "counting";
  }

  /** Collective. Opens shared memory, and counts this rank's operations on it. */
  @Override
  public Backend open(JobContext job) {
    Counting backend = new Counting(job, Backends.find(Backends.DEFAULT).open(job), network, ranks);
    ranks.put(job.rank(), backend);
    return backend;
  }

  /**
   * Runs some work on the calling rank of a team, and returns what that rank sent meanwhile.
   *
   * @throws IllegalStateException if the team's job does not run on this backend
   */
  public Cost measure(Team team, Runnable work) {
    Counting backend = ranks.get(team.globalRank(team.rank()));
    if (backend == null) {
      throw new IllegalStateException("pass this CountingBackend to Bcl.run first");
    }
    backend.reset();
    work.run();
    return backend.cost();
  }
}
