package io.bcl4j.core;

/** What each rank of {@link Bcl#run} does. */
@FunctionalInterface
public interface RankProgram {
  /**
   * Runs one rank. The job is closed afterwards.
   *
   * @throws Exception to fail the job
   */
  void run(Bcl bcl) throws Exception;
}
