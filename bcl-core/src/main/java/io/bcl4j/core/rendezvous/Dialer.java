package io.bcl4j.core.rendezvous;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.internal.Membership;
import io.bcl4j.core.rendezvous.Frame.Kind;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.function.LongPredicate;

/** Connects a rank to its hub, which may not have started yet, and gets it admitted. */
final class Dialer {
  private static final int ATTEMPT_MILLIS = 3_000;
  private static final int LONGEST_PAUSE_MILLIS = 200;

  /** A hub that is crowded with strangers may hang up on a rank, but hardly so often. */
  private static final int MOST_REJECTIONS = 5;

  private final JobEnvironment environment;
  private final Placement place;
  private final Timeout timeout;
  private final Timeout heartbeat;
  private final long startNanos = System.nanoTime();
  private int rejections;

  Dialer(JobEnvironment environment) {
    this.environment = environment;
    this.place = environment.place();
    this.timeout = environment.joinTimeout();
    this.heartbeat = environment.heartbeatTimeout();
  }

  /**
   * Connects to {@code known}, or else to the hub in the job's address file.
   *
   * @throws JobFailedException if the hub refuses this rank, or is not there in time
   */
  Wire dial(Optional<HubAddress> known) {
    for (long pause = 5; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
      try {
        return tryEach(known.isPresent() ? known.get() : environment.addressFile().read());
      } catch (IOException e) {
        if (known.isPresent() && rejections >= MOST_REJECTIONS) {
          throw rejection(known.get());
        }
        if (isOverdue()) {
          throw absence(e);
        }
      }
      Membership.park(pause * 1_000_000);
    }
  }

  private boolean isOverdue() {
    return timeout.isOver((System.nanoTime() - startNanos) / 1_000_000);
  }

  private JobFailedException rejection(HubAddress hub) {
    String address = HubAddress.format(hub.candidates().getFirst());
    String cause = "was turned away at " + address + ". All ranks need the same BCL_SECRET.";
    return Failure.of(place.rank(), place.size(), cause).toException();
  }

  private JobFailedException absence(IOException last) {
    return new JobFailedException(
        environment.isLaunched() ? Failure.NO_RANK : 0,
        "%s did not answer rank %d within %s (%s): %s"
            .formatted(
                environment.isLaunched() ? "the launcher" : "rank 0 of " + place.size(),
                place.rank(),
                timeout,
                Timeout.JOIN,
                last.getMessage()));
  }

  private Wire tryEach(HubAddress hub) throws IOException {
    StringBuilder problems = new StringBuilder();
    for (InetSocketAddress candidate : hub.candidates()) {
      Socket socket = new Socket(Proxy.NO_PROXY);
      try {
        Wire wire = connect(socket, candidate);
        proveSecret(wire, hub.secret());
        introduce(wire);
        return wire;
      } catch (IOException e) {
        socket.close();
        if (e instanceof ConnectException && environment.isLaunched()) {
          throw Link.LAUNCHER_ENDED.toException(); // It listened before it started this rank.
        }
        problems.append(problems.isEmpty() ? "" : "; ").append(HubAddress.format(candidate));
        problems.append(": ");
        problems.append(e instanceof UnknownHostException ? "unknown host" : e.getMessage());
      } catch (JobFailedException e) {
        socket.close();
        throw e;
      }
    }
    throw new IOException(problems.toString());
  }

  private Wire connect(Socket socket, InetSocketAddress hub) throws IOException {
    socket.connect(new InetSocketAddress(hub.getHostString(), hub.getPort()), ATTEMPT_MILLIS);
    if (socket.getLocalSocketAddress().equals(socket.getRemoteSocketAddress())) {
      // Nobody listens yet, and the kernel gave this socket the hub's own port. Free it at once.
      socket.setSoLinger(true, 0);
      throw new ConnectException("Connection refused");
    }
    return new Wire(socket, heartbeat.beatMillis());
  }

  private void proveSecret(Wire wire, Secret secret) throws IOException {
    LongPredicate tooLong = silence -> silence >= ATTEMPT_MILLIS;
    byte[] nonce = Secret.nonce();
    wire.write(
        ByteBuffer.allocate(Long.BYTES + nonce.length).putLong(Secret.GREETING).put(nonce).array());
    byte[] hubNonce = wire.read(Secret.NONCE_BYTES, tooLong);
    wire.write(secret.rankProof(nonce, hubNonce));
    byte[] proof;
    try {
      proof = wire.read(Secret.PROOF_BYTES, tooLong);
    } catch (EOFException e) {
      rejections++;
      throw new IOException("it has another secret", e);
    }
    if (!MessageDigest.isEqual(proof, secret.hubProof(nonce, hubNonce))) {
      throw new IOException("it does not know the job's secret");
    }
  }

  private void introduce(Wire wire) throws IOException {
    wire.write(
        Frame.of(Kind.HELLO)
            .add(Version.CURRENT)
            .add(place.rank())
            .add(place.size())
            .add(environment.host().name())
            .add(environment.host().id())
            .add(heartbeat.millis())
            .build());
    Frame answer = wire.readFrame(silence -> isOverdue());
    if (answer.kind() != Kind.WELCOME) {
      throw Failure.read(answer).toException();
    }
  }
}
