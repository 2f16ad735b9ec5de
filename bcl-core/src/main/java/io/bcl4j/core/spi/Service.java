package io.bcl4j.core.spi;

import io.bcl4j.serialization.ByteWriter;

/**
 * Answers calls from ranks that reach this one by {@link Network#MESSAGES}. It runs on whichever
 * thread drives the backend, one call at a time, and holds up all that those ranks send. So it must
 * never wait: not for another rank, and not for a lock. If it throws, the job fails.
 */
@FunctionalInterface
public interface Service {
  /** The most bytes in a request or a reply. */
  int LARGEST_MESSAGE = 128 << 10;

  /**
   * Answers the first {@code length} bytes of a request, which it may change, with at most {@code
   * room} bytes. The writer starts empty.
   *
   * @param offset where in this rank's segment the call was sent
   */
  void serve(long offset, byte[] request, int length, ByteWriter reply, int room);
}
