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
  private final List<Seat> seats = new ArrayList<>();
  private final Map<Peer, Seat> seatOf = new HashMap<>();
  private final Map<Integer, Round> rounds = new TreeMap<>();
  private final boolean inRankZero;
  private final HubListener listener;
  private int connected;

  /** Set once it is clear that these processes can never form a job. */
  private @Nullable Failure doom;

  Hub(int size, boolean inRankZero, HubListener listener) {
    for (int rank = 0; rank < size; rank++) {
      seats.add(new Seat(rank));
    }
    this.inRankZero = inRankZero;
    this.listener = listener;
  }

  boolean allConnected() {
    return connected == seats.size();
  }

  void receive(Peer peer, Frame frame) throws IOException {
    Seat seat = seatOf.get(peer);
    if (seat == null) {
      admit(peer, frame);
      return;
    }
    switch (frame.kind()) {
      case HEARTBEAT -> {}
      case JOIN -> join(seat, frame);
      case GATHER -> roundOf(seat).contribute(seat, frame.nextBytes());
      case FAIL -> roundOf(seat).fail(Failure.read(frame), false);
      case LEAVE -> roundOf(seat).leave(seat);
      case REPORT -> {
        listener.reported(seat.rank, frame.nextBytes());
        seat.send(Frame.of(Kind.REPORT).build());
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
    if (size != seats.size() || rank < 0 || rank >= size) {
      refuse(
          peer,
          rank,
          "on %s was told that the job has %d ranks. All need the same BCL_SIZE."
              .formatted(host.name(), size));
      return;
    }
    Seat seat = seats.get(rank);
    if (seat.gone) {
      throw new IOException("it belongs to the next job at this address, and will try again");
    }
    if (seat.peer != null) {
      refuse(
          peer,
          rank,
          "was started twice, on %s and on %s. Each process needs its own BCL_RANK."
              .formatted(seat.host.name(), host.name()));
      return;
    }
    seat.heartbeat = new Timeout(hello.nextInt());
    seat.host = host;
    seat.peer = peer;
    seatOf.put(peer, seat);
    connected++;
    if (allConnected()) {
      listener.expectsNoMoreRanks();
    }
    seat.send(Frame.of(Kind.WELCOME).build());
  }

  private String owner() {
    return inRankZero ? "rank 0" : "the launcher";
  }

  /** A misfit dooms a job that still lacks a rank. A complete job goes on without it. */
  private void refuse(Peer peer, int rank, String cause) {
    Failure failure = Failure.of(rank, seats.size(), cause);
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

  private void join(Seat seat, Frame frame) throws IOException {
    if (seat.round != null) {
      throw new IOException("a rank must leave before it joins again");
    }
    Round round = rounds.get(seat.roundsJoined);
    if (round == null) {
      round = new Round(seats, inRankZero, listener);
      rounds.put(seat.roundsJoined, round);
      if (doom != null) {
        round.fail(doom, false);
      }
      for (Seat other : seats) {
        if (other.gone) {
          round.lose(other);
        }
      }
    }
    seat.roundsJoined++;
    round.join(seat, frame.nextText(), new Timeout(frame.nextInt()));
  }

  private static Round roundOf(Seat seat) throws IOException {
    if (seat.round == null) {
      throw new IOException("a rank must join first");
    }
    return seat.round;
  }

  void disconnected(Peer peer) {
    Seat seat = seatOf.get(peer);
    if (seat != null) {
      ended(seat.rank);
    }
  }

  void ended(int rank) {
    Seat seat = seats.get(rank);
    if (seat.gone) {
      return;
    }
    seat.gone = true;
    if (seat.peer != null) {
      seat.peer.close();
    }
    for (Round round : rounds.values()) {
      round.lose(seat);
    }
  }

  void close() {
    if (!allConnected()) {
      listener.expectsNoMoreRanks();
    }
  }

  void tick(int millis) {
    for (Seat seat : seats) {
      if (seat.peer != null && !seat.gone) {
        seat.peer.beat(millis, seat.heartbeat);
        long silence = seat.peer.addSilence(millis);
        if (seat.round != null && seat.heartbeat.isOverAfterSilence(silence)) {
          String cause = "on " + seat.host.name() + " " + Failure.silence(seat.heartbeat);
          seat.round.fail(Failure.of(seat.rank, seats.size(), cause), true);
          ended(seat.rank);
        }
      }
    }
    for (Round round : rounds.values()) {
      round.tick(millis);
    }
    rounds.values().removeIf(Round::isOver);
  }
}
