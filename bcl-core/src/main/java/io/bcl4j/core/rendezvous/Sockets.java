package io.bcl4j.core.rendezvous;

import java.io.Closeable;
import java.io.IOException;

/** Hanging up. */
final class Sockets {
  private Sockets() {}

  static void close(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      // The descriptor is released all the same, and nobody waits for what was unsent.
    }
  }
}
