package io.bcl4j.core.spi;

import java.io.IOException;

/**
 * A job that the program has joined through another library, such as an MPI, before it calls {@link
 * io.bcl4j.core.Bcl#init}. The ranks keep their numbers, and exchange two short messages each with
 * rank 0 to find the rendezvous. The program must never see those.
 *
 * <p>The core sends and receives on a daemon thread, which it abandons after the join time-out. So
 * both may block for ever.
 */
public interface RunningJob {
  /** No message is longer. */
  int MAX_MESSAGE_BYTES = 16 << 10;

  /** Returns this rank's number, from 0. */
  int rank();

  /** Returns the number of ranks. */
  int size();

  /** Sends a message to another rank. */
  void send(int target, byte[] message) throws IOException;

  /** Waits for the next message from another rank. */
  byte[] receive(int source) throws IOException;
}
