package io.bcl4j.core.rendezvous;

import io.bcl4j.core.rendezvous.Frame.Kind;
import io.bcl4j.fuzz.Target;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** All that a rank says to a hub of its own on loopback, and what a hub says to a rank. */
public final class FrameTarget implements Target {
  private final Secret secret = Secret.random();

  @Override
  public List<byte[]> seeds() {
    ByteArrayOutputStream talk = new ByteArrayOutputStream();
    Stream.of(
            Frame.of(Kind.HELLO).add(Version.CURRENT).add(0).add(1).add("host").add("id").add(1000),
            Frame.of(Kind.JOIN).add("shm").add(1000),
            Frame.of(Kind.GATHER).add("mine"),
            Frame.of(Kind.PUBLISH).add("address"),
            Frame.of(Kind.FETCH).add(0),
            Frame.of(Kind.FAIL).add(0).add("cause"),
            Frame.of(Kind.LEAVE),
            Frame.of(Kind.REPORT).add("report"))
        .forEach(frame -> talk.writeBytes(frame.build()));
    return List.of(
        talk.toByteArray(),
        new JobSettings("id", "shm", true, InetAddress.getLoopbackAddress()).toFrame());
  }

  @Override
  public void parse(byte[] input) throws IOException {
    tellHub(input);
    Frame frame =
        new Frame(Arrays.copyOfRange(input, Math.min(Integer.BYTES, input.length), input.length));
    if (frame.kind() != Kind.HELLO) {
      Object _ = frame.kind() == Kind.START ? JobSettings.read(frame) : Failure.read(frame);
    }
  }

  /** The hub must outlive the input, which a second connection shows. */
  private void tellHub(byte[] input) throws IOException {
    InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try (HubServer hub =
        HubServer.start(anyPort, 1, secret, new Hub(1, false, new HubListener() {}))) {
      try (Socket socket = connect(hub)) {
        socket.getOutputStream().write(input);
        socket.shutdownOutput();
        socket.getInputStream().readAllBytes();
      } catch (SocketException _) {
        // The hub has hung up before it had read all.
      }
      try {
        connect(hub).close();
      } catch (IOException e) {
        throw new AssertionError("the hub has broken down", e);
      }
    }
  }

  private Socket connect(HubServer hub) throws IOException {
    Socket socket = new Socket(hub.address().getAddress(), hub.address().getPort());
    Wire wire = new Wire(socket, 10_000);
    byte[] nonce = Secret.nonce();
    wire.write(
        ByteBuffer.allocate(Long.BYTES + nonce.length).putLong(Secret.GREETING).put(nonce).array());
    wire.write(secret.rankProof(nonce, wire.read(Secret.NONCE_BYTES, _ -> true)));
    wire.read(Secret.PROOF_BYTES, _ -> true);
    return socket;
  }
}
