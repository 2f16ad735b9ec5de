package io.bcl4j.mpi;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.batch.Polling;
import io.bcl4j.core.internal.Membership;
import io.bcl4j.core.internal.Settings;
import io.bcl4j.core.rendezvous.Rendezvous;
import io.bcl4j.core.spi.RunningJob;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionException;

/**
 * The job that mpiexec or srun has started, whose ranks meet through MPI. That starts with the
 * first message, so the core's time-out covers it.
 *
 * @param rank this process's, as its launcher says
 * @param size likewise
 */
record LaunchedJob(int rank, int size) implements RunningJob {
  /** No job has this tag. */
  private static final int TAG = 0;

  /** MPICH's mpiexec names no job, so without MPI its ranks would need variables to meet. */
  static Optional<RunningJob> find() {
    Optional<String> backend = Settings.get("BCL_BACKEND");
    boolean wanted =
        backend.equals(Optional.of("mpi"))
            || (System.getenv("MPI_LOCALNRANKS") != null
                && System.getenv("PMI_FD") != null
                && System.getenv("OMPI_COMM_WORLD_RANK") == null);
    return wanted && Settings.get("BCL_RENDEZVOUS").isEmpty()
        ? Optional.of(
            new LaunchedJob(Rendezvous.assignedRank().orElse(0), Rendezvous.assignedSize()))
        : Optional.empty();
  }

  @Override
  public void send(int target, byte[] message) {
    Mpi.Transfer transfer = mpi().newTransfer(message.length);
    transfer.buffer.copyFrom(MemorySegment.ofArray(message));
    transfer.send(target, TAG, message.length);
    await(transfer);
  }

  @Override
  public byte[] receive(int source) {
    Mpi.Transfer transfer = mpi().newTransfer(MAX_MESSAGE_BYTES);
    transfer.receive(source, TAG);
    await(transfer);

    return transfer.buffer.asSlice(0, transfer.envelope().length()).toArray(JAVA_BYTE);
  }

  private static void await(Mpi.Transfer transfer) {
    try {
      for (long start = System.nanoTime(); !transfer.test(); ) {
        Membership.park(Polling.sleepNanos(System.nanoTime() - start));
      }
    } finally {
      Reference.reachabilityFence(transfer);
    }
  }

  private Mpi mpi() {
    try {
      return Lifecycle.start(rank, size).join();
    } catch (CompletionException e) {
      throw new JobFailedException(
          rank,
          "rank %d of %d cannot start: %s"
              .formatted(rank, size, Objects.requireNonNullElse(e.getCause(), e).getMessage()));
    }
  }
}
