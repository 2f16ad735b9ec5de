package io.bcl4j.core.spi;

import java.util.List;
import java.util.Optional;

/** Makes backends of one kind. Found with {@link java.util.ServiceLoader}. */
public interface BackendProvider {
  /** Returns the name that users give to {@code -b}. */
  String name();

  /**
   * Collective. Sets up this rank's backend. If it throws, the job fails on all ranks with its
   * message, which should name the remedy.
   */
  Backend open(JobContext job);

  /**
   * Returns facts about this backend on this machine, a line each, for {@code bcl doctor}. It
   * starts no job and contacts no other host.
   *
   * @throws IllegalStateException with the remedy, if the backend cannot work here
   */
  default List<String> diagnose() {
    return List.of();
  }

  /**
   * Returns the job that the program has joined through this backend's library, if it has. {@link
   * io.bcl4j.core.Bcl#init} then joins that job, with this backend as the default. Every start may
   * call this, so it must be quick when there is none.
   */
  default Optional<RunningJob> runningJob() {
    return Optional.empty();
  }
}
