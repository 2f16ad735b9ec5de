package io.bcl4j.core.rendezvous;

import io.bcl4j.core.rendezvous.Frame.Kind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Admits the processes of a job, watches them, and hands what they say to their {@link Round}. */
final class Hub {
  private final List<RankConnection> connections = new ArrayList<>();
  private final Map<Peer, RankConnection> connectionOf = new HashMap<>();
  private final Map<Integer, Round> rounds = new TreeMap<>();
  private final boolean inRankZero;
  private final HubListener listener;
  private int connected;

  /** Set once it is clear that these processes can never form a job. */
  private @Nullable Failure doom;

  Hub(int size, boolean inRankZero, HubListener listener) {
    for (int rank = 0; rank < size; rank++) {
      connections.add(new RankConnection(rank));
    }
    this.inRankZero = inRankZero;
    this.listener = listener;
  }

  boolean allConnected() {
    return connected == connections.size();
  }

  void receive(Peer peer, Frame frame) throws IOException {
    RankConnection connection = connectionOf.get(peer);
    if (connection == null) {
      admit(peer, frame);
      return;
    }
    switch (frame.kind()) {
      case HEARTBEAT -> {}
      case JOIN -> join(connection, frame);
      case GATHER -> roundOf(connection).contribute(connection, frame.nextBytes());
      case PUBLISH -> roundOf(connection).publish(connection, frame.nextBytes());
      case FETCH -> roundOf(connection).fetch(connection, frame.nextInt());
      case FAIL -> roundOf(connection).fail(Failure.read(frame), false);
      case LEAVE -> roundOf(connection).leave(connection);
      case REPORT -> {
        listener.reported(connection.rank, frame.nextBytes());
        connection.send(Frame.of(Kind.REPORT).build());
      }
      default -> throw new IOException("a rank may not send " + frame.kind());
    }
  }

  private void admit(Peer peer, Frame hello) throws IOException {
    if (hello.kind() != Kind.HELLO) {
      throw new IOException("a rank must start with HELLO");
    }
    String version = hello.nextText();
    int rank = hello.nextInt();
    if (!version.equals(Version.CURRENT)) {
      refuse(
          peer,
          rank,
          "runs bcl4j %s, but %s runs %s. All must run the same version."
              .formatted(version, owner(), Version.CURRENT));
      return;
    }
    int size = hello.nextInt();
    Host host = new Host(hello.nextText(), hello.nextText());
    if (size != connections.size() || rank < 0 || rank >= size) {
      refuse(
          peer,
          rank,
          "on %s was told that the job has %d ranks. All need the same BCL_SIZE."
              .formatted(host.name(), size));
      return;
    }
    RankConnection connection = connections.get(rank);
    if (connection.gone) {
      throw new IOException("it belongs to the next job at this address, and will try again");
    }
    if (connection.peer != null) {
      refuse(
          peer,
          rank,
          "was started twice, on %s and on %s. Each process needs its own BCL_RANK."
              .formatted(connection.host.name(), host.name()));
      return;
    }
    connection.heartbeat = new Timeout(hello.nextInt());
    connection.host = host;
    connection.peer = peer;
    connectionOf.put(peer, connection);
    connected++;
    if (allConnected()) {
      listener.expectsNoMoreRanks();
    }
    connection.send(Frame.of(Kind.WELCOME).build());
  }

  private String owner() {
    return inRankZero ? "rank 0" : "the launcher";
  }

  /** A misfit dooms a job that still lacks a rank. A complete job goes on without it. */
  private void refuse(Peer peer, int rank, String cause) {
    Failure failure = Failure.of(rank, connections.size(), cause);
    peer.send(failure.toFrame(Kind.REFUSE));
    if (!allConnected()) {
      abort(failure);
    }
  }

  /** Fails every round, now and later. */
  void abort(Failure failure) {
    if (doom == null) {
      doom = failure;
      for (Round round : rounds.values()) {
        round.fail(failure, false);
      }
    }
  }

  private void join(RankConnection connection, Frame frame) throws IOException {
    if (connection.round != null) {
      throw new IOException("a rank must leave before it joins again");
    }
    Round round = rounds.get(connection.roundsJoined);
    if (round == null) {
      round = new Round(connections, inRankZero, listener);
      rounds.put(connection.roundsJoined, round);
      if (doom != null) {
        round.fail(doom, false);
      }
      for (RankConnection other : connections) {
        if (other.gone) {
          round.lose(other);
        }
      }
    }
    connection.roundsJoined++;
    round.join(connection, frame.nextText(), new Timeout(frame.nextInt()));
  }

  private static Round roundOf(RankConnection connection) throws IOException {
    if (connection.round == null) {
      throw new IOException("a rank must join first");
    }
    return connection.round;
  }

  void disconnected(Peer peer) {
    RankConnection connection = connectionOf.get(peer);
    if (connection != null) {
      ended(connection.rank);
    }
  }

  void ended(int rank) {
    RankConnection connection = connections.get(rank);
    if (connection.gone) {
      return;
    }
    connection.gone = true;
    if (connection.peer != null) {
      connection.peer.close();
    }
    for (Round round : rounds.values()) {
      round.lose(connection);
    }
  }

  void close() {
    if (!allConnected()) {
      listener.expectsNoMoreRanks();
    }
  }

  void tick(int millis) {
    for (RankConnection connection : connections) {
      if (connection.peer != null && !connection.gone) {
        connection.peer.beat(millis, connection.heartbeat);
        long silence = connection.peer.addSilence(millis);
        if (connection.round != null && connection.heartbeat.isOverAfterSilence(silence)) {
          String cause =
              "on " + connection.host.name() + " " + Failure.silence(connection.heartbeat);
          connection.round.fail(Failure.of(connection.rank, connections.size(), cause), true);
          ended(connection.rank);
        }
      }
    }
    for (Round round : rounds.values()) {
      round.tick(millis);
    }
    rounds.values().removeIf(Round::isOver);
  }
}
