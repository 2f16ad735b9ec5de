package io.bcl4j.core;

import io.bcl4j.core.internal.Backends;
import io.bcl4j.core.internal.ThreadJob;
import io.bcl4j.core.internal.World;
import io.bcl4j.core.rendezvous.OpenJob;
import io.bcl4j.core.spi.BackendProvider;

/**
 * This rank's handle on the job, and the {@link Team} of all ranks.
 *
 * {@snippet :
 * try (Bcl bcl = Bcl.init()) {
 *   long total = bcl.allReduce(bcl.rank(), Long::sum);
 * }
 * }
 */
public sealed interface Bcl extends Team permits World {
  /**
   * Collective. Joins the job that this process was started in. Under plain {@code java} that is a
   * job of one rank. It waits for all ranks, and sets up the backend.
   *
   * @throws JobFailedException if a rank does not arrive, or the backend cannot start
   * @throws IllegalStateException if this process has joined the job and has not closed it
   */
  static Bcl init() {
    return OpenJob.join();
  }

  /**
   * Runs a job whose ranks are threads of this JVM, on shared memory, and waits for its end. If a
   * rank throws, the others are stopped and this method throws that exception; a checked one comes
   * as the cause of a {@link JobFailedException}.
   *
   * @throws IllegalArgumentException if {@code ranks} is less than 1
   */
  static void run(int ranks, RankProgram program) {
    run(ranks, Backends.find(Backends.DEFAULT), program);
  }

  /** Does what {@link #run(int, RankProgram)} does, on another backend. */
  static void run(int ranks, BackendProvider backend, RankProgram program) {
    ThreadJob.run(ranks, backend, program);
  }

  /**
   * Collective. Closes what is still open, waits until all ranks have got here, and leaves the job.
   * Until then this rank's share of every container stays in reach of the others. If an exception
   * is leaving the {@code try} block and the others do not follow, the job fails instead. It costs
   * a few collectives.
   *
   * @throws JobFailedException if the job has failed and this rank has not been told yet
   */
  @Override
  void close();
}
