package io.bcl4j.mpj;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.batch.BatchBackend;
import io.bcl4j.core.spi.JobContext;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.util.concurrent.Future;

/**
 * Plays the part of {@code mpjrun} for one rank, so that MPJ starts without daemons.
 *
 * <pre>
 *   MPI.Init connects, and sends:  GREETING, port a, port b, rank
 *   mpjrun answers:                "#Peer Information", then ";host@b@a@rank" for each rank
 * </pre>
 *
 * <p>Each rank answers its own MPJ on loopback, and the ports travel through the job's rendezvous.
 */
final class StartUp implements AutoCloseable {
  private static final String GREETING = "Sending Info";
  private static final String TIMEOUT = "BCL_JOIN_TIMEOUT";

  /** The answer is one string of {@link DataOutputStream#writeUTF}. */
  private static final int LONGEST_ANSWER = 65_535;

  private static final int POLL_MILLIS = 100;
  private static final int SILENT_CALLER_MILLIS = 3_000;

  /**
   * Above this limit MPJ shakes hands before it sends, starts a thread for each message, and can
   * deadlock when two ranks send to each other. So it lies above any message of ours.
   */
  private static final int EAGER_LIMIT = 2 * BatchBackend.MAX_MESSAGE_BYTES;

  private final JobContext job;
  private final ServerSocket server;
  private final String timeoutSeconds;
  private final long startNanos = System.nanoTime();

  StartUp(JobContext job) throws IOException {
    this.job = job;
    this.timeoutSeconds = job.setting(TIMEOUT).orElse("120").strip();
    this.server = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
    server.setSoTimeout(POLL_MILLIS);
  }

  /** Returns the job's address, or all interfaces if that one leads here through a translation. */
  static String listenAddress(JobContext job) throws SocketException {
    InetAddress address = job.address();
    boolean own = address.isLoopbackAddress() || NetworkInterface.getByInetAddress(address) != null;
    return own ? address.getHostAddress() : "0.0.0.0";
  }

  /** Returns the arguments for {@code MPI.Init}. */
  String[] arguments() {
    String settings =
        String.join(
            ";",
            "#Number of Processes;" + job.size(),
            "#Protocol Switch Limit;" + EAGER_LIMIT,
            "#Server Name;" + server.getInetAddress().getHostAddress(),
            "#Server Port;" + server.getLocalPort());
    return new String[] {Integer.toString(job.rank()), settings, "niodev"};
  }

  /** Collective. Sees {@code init}, a running call of {@code MPI.Init}, through to its end. */
  void attend(Future<?> init) throws IOException {
    boolean answered = false;
    while (!answered && !init.isDone()) {
      try (Socket caller = server.accept()) {
        answered = answer(caller);
      } catch (SocketTimeoutException nobodyYet) {
        pause();
      }
    }
    server.close();
    while (!init.isDone()) {
      pause();
    }
  }

  /** Returns false if the caller is not this rank's MPJ. */
  private boolean answer(Socket caller) throws IOException {
    int portA;
    int portB;
    try {
      caller.setSoTimeout(SILENT_CALLER_MILLIS);
      DataInputStream in = new DataInputStream(caller.getInputStream());
      if (!in.readUTF().equals(GREETING)) {
        return false;
      }
      portA = in.readInt();
      portB = in.readInt();
      int _ = in.readInt();
    } catch (IOException stray) {
      pause();
      return false;
    }
    String mine =
        ";" + job.address().getHostAddress() + "@" + portB + "@" + portA + "@" + job.rank();
    new DataOutputStream(caller.getOutputStream()).writeUTF(gatherPeers(mine));
    return true;
  }

  private String gatherPeers(String mine) {
    StringBuilder peers = new StringBuilder("#Peer Information");
    for (byte[] peer : job.allGather(mine.getBytes(UTF_8))) {
      peers.append(new String(peer, UTF_8));
    }
    if (peers.length() > LONGEST_ANSWER) {
      throw new IllegalStateException(
          "MPJ Express cannot start %d ranks: their addresses exceed its 64 KB. Use the backend ucx."
              .formatted(job.size()));
    }
    return peers.toString();
  }

  private void pause() {
    job.pause(MpjTransport.PARK);
    double limit = Double.parseDouble(timeoutSeconds);
    if (limit > 0 && System.nanoTime() - startNanos > limit * 1e9) {
      throw new IllegalStateException(
          "MPJ Express has not connected to all ranks within %s s (%s). It needs TCP between all hosts, on any port, at the addresses that BCL_ADDRESS can set."
              .formatted(timeoutSeconds, TIMEOUT));
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
