package io.bcl4j.core.rendezvous;

import org.jspecify.annotations.Nullable;

/** What the hub knows about the process of one rank. */
final class RankConnection {
  final int rank;

  /** Null until the rank has connected. */
  @Nullable Peer peer;

  Host host = new Host("", "");
  Timeout heartbeat = new Timeout(0);

  /** The round that the rank has joined and not yet left. */
  @Nullable Round round;

  int roundsJoined;

  /** Whether the process has ended, or has been given up. */
  boolean gone;

  RankConnection(int rank) {
    this.rank = rank;
  }

  void send(byte[] frame) {
    if (peer != null && !gone) {
      peer.send(frame);
    }
  }
}
