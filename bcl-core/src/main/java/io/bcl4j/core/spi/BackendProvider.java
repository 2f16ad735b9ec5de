package io.bcl4j.core.spi;

/** Makes backends of one kind. Found with {@link java.util.ServiceLoader}. */
public interface BackendProvider {
  /** Returns the name that users give to {@code -b}. */
  String name();

  /**
   * Collective. Sets up this rank's backend. If it throws, the job fails on all ranks with its
   * message, which should name the remedy.
   */
  Backend open(JobContext job);
}
