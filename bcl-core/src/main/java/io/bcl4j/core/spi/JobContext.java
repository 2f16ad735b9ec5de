package io.bcl4j.core.spi;

import io.bcl4j.core.JobFailedException;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.IntFunction;

/** One rank's place in its job, as a backend sees it. The core implements this. Thread-safe. */
public interface JobContext {
  /** Returns this rank's number, from 0. */
  int rank();

  /** Returns the number of ranks. */
  int size();

  /** Returns letters and digits that are the same on all ranks and unique to the job. No secret. */
  String id();

  /** Returns whether all ranks run on one host. */
  boolean isSingleHost();

  /** Returns this host's address as the other ranks reach it: loopback in a one-host job. */
  InetAddress address();

  /** Returns the user's value for a setting such as {@code BCL_SHM_DIR}, if there is one. */
  Optional<String> setting(String name);

  /**
   * Returns the bytes that the user asked for with {@code BCL_SEGMENT_SIZE}, in whole megabytes.
   *
   * @throws IllegalArgumentException if the setting is no size, or out of range
   */
  OptionalLong segmentSize();

  /**
   * Collective. Returns what each rank passed, in rank order. It goes through the rendezvous and
   * not the backend, so it serves to set a backend up and to take it down.
   *
   * @throws JobFailedException if the job fails first
   */
  List<byte[]> allGather(byte[] mine);

  /**
   * Collective, once in a job. Does what {@link #allGather} does, but a rank's bytes only travel
   * when they are asked for, by its number. That suits addresses, of which a rank of a large job
   * needs few. Asking costs a round trip to the rendezvous, and throws if the job has failed.
   */
  default IntFunction<byte[]> allGatherLazily(byte[] mine) {
    return allGather(mine)::get;
  }

  /**
   * Lets time pass inside a wait loop: it spins, then yields, then parks, as {@code attempt} counts
   * up from 0. Every wait must call this, so that it ends when the job fails.
   *
   * @throws JobFailedException if the job has failed
   */
  void pause(long attempt);

  /**
   * Fails the job on all ranks, unless it has failed already.
   *
   * @param rank the rank at fault
   * @param cause what it did, as the rest of a sentence that starts with "rank 2 of 4"
   * @return the job's first failure, for the caller to throw
   */
  JobFailedException fail(int rank, String cause);
}
