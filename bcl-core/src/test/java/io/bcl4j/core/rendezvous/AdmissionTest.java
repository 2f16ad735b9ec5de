package io.bcl4j.core.rendezvous;

import static io.bcl4j.core.rendezvous.Cluster.failureOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.internal.Membership;
import io.bcl4j.core.rendezvous.Frame.Kind;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who gets into a job, and what the others are told when one does not fit. */
class AdmissionTest {
  @AutoClose private final Cluster cluster = new Cluster(2);

  @Test
  void ranksOnSeveralHostsTakeUcx() {
    var zero = cluster.start(0, "BCL_BACKEND", "ucx");
    Membership one = cluster.start(1, "HOST", "node2", "BCL_ADDRESS", "127.0.0.7").join();

    assertThat(zero.join().isSingleHost()).isFalse();
    assertThat(one.backendName()).isEqualTo("ucx");
    assertThat(one.address().getHostAddress()).isEqualTo("127.0.0.7");
  }

  @Test
  void sharedMemoryAcrossHostsIsRefusedOnAllRanks() {
    cluster.shared.put("BCL_BACKEND", "shm");

    for (var rank : List.of(cluster.start(0), cluster.start(1, "HOST", "node2"))) {
      assertThat(failureOf(rank)).hasMessageContainingAll("shm", "node1", "rank 1 on node2", "ucx");
    }
  }

  @Test
  void mixedBackendsAreRefusedOnAllRanks() {
    for (var rank : List.of(cluster.start(0), cluster.start(1, "BCL_BACKEND", "mpj"))) {
      assertThat(failureOf(rank))
          .hasMessageStartingWith("rank 1 of 2 uses the mpj backend, but rank 0 uses shm");
    }
  }

  @Test
  void anotherVersionIsRefusedWhateverFollowsItsRank() throws Exception {
    var zero = cluster.start(0);
    try (Socket socket = connect()) {
      Wire wire = handshake(socket);
      wire.write(Frame.of(Kind.HELLO).add("99.0").add(1).build());

      assertThat(Failure.read(wire.readFrame(silence -> false)).message())
          .startsWith("rank 1 of 2 runs bcl4j 99.0, but rank 0 runs " + Version.CURRENT);
    }
    assertThat(failureOf(cluster.start(1))).hasMessageContaining("99.0");
    assertThat(failureOf(zero)).hasMessageContaining("99.0");
  }

  @Test
  void aDuplicateRankOrAnotherSizeIsNamed() {
    cluster.shared.put("BCL_SIZE", "3");
    var zero = cluster.start(0);

    for (var rank : List.of(cluster.start(1), cluster.start(1, "HOST", "node2"))) {
      assertThat(failureOf(rank))
          .hasMessageContainingAll("rank 1 of 3 was started twice", "node1", "node2");
    }
    assertThat(failureOf(cluster.start(3, "BCL_SIZE", "4"))).hasMessageContaining("BCL_SIZE");
    assertThat(failureOf(cluster.start(2))).hasMessageContaining("started twice");
    assertThat(failureOf(zero)).hasMessageContaining("started twice");
  }

  @Test
  void aLateDuplicateLeavesARunningJobAlone() {
    List<Membership> ranks = cluster.startAll();

    assertThat(failureOf(cluster.start(1))).hasMessageContaining("started twice");
    assertThat(failureOf(cluster.start(0))).hasMessageContaining("another rank 0");
    assertWorks(ranks);
  }

  @Test
  void ranksThatNeverArriveAreNamed() {
    cluster.shared.put("BCL_SIZE", "3");
    cluster.shared.put("BCL_JOIN_TIMEOUT", "0.3");

    assertThat(failureOf(cluster.start(1))).hasMessageStartingWith("rank 0 of 3 did not answer");
    assertThat(failureOf(cluster.start(0)))
        .hasMessageStartingWith("rank 1, rank 2 of 3 did not join the job within 0.3 s");
  }

  @Test
  void strangersGetNothingAndDisturbNothing() throws Exception {
    var zero = cluster.start(0);
    List<Socket> silent = new ArrayList<>();
    try (Socket noisy = connect();
        Socket guessing = connect()) {
      noisy.getOutputStream().write("GET /index.html HTTP/1.1".getBytes(UTF_8));
      assertThat(noisy.getInputStream().readAllBytes()).isEmpty();
      guessing.getOutputStream().write(greeting(Secret.nonce()));
      guessing.getOutputStream().write(new byte[Secret.PROOF_BYTES]);
      assertThat(guessing.getInputStream().readAllBytes()).hasSize(Secret.NONCE_BYTES);
      assertThat(failureOf(cluster.start(1, "BCL_SECRET", "wrong")))
          .hasMessageContaining("same BCL_SECRET");
      for (int i = 0; i < 200; i++) {
        silent.add(connect());
      }

      assertWorks(Cluster.joined(List.of(zero, cluster.start(1))));
      assertThat(silent.getFirst().getInputStream().readAllBytes()).isEmpty();
    } finally {
      silent.forEach(Sockets::close);
    }
  }

  @Test
  void aRankTellsNothingToAHubWithoutTheSecret() throws Exception {
    CompletableFuture<Membership> one;
    try (ServerSocket impostor =
        new ServerSocket(cluster.port, 1, InetAddress.getLoopbackAddress())) {
      one = cluster.start(1);
      try (Socket socket = impostor.accept()) {
        socket.getOutputStream().write(new byte[Secret.NONCE_BYTES + Secret.PROOF_BYTES]);
        byte[] heard = socket.getInputStream().readAllBytes();

        assertThat(heard).hasSize(Long.BYTES + Secret.NONCE_BYTES + Secret.PROOF_BYTES);
        assertThat(new String(heard, UTF_8)).doesNotContain(Cluster.SECRET);
      }
    }
    assertWorks(Cluster.joined(List.of(cluster.start(0), one)));
  }

  @Test
  void aSilentRankIsGivenUp() throws Exception {
    cluster.shared.put("BCL_HEARTBEAT_TIMEOUT", "0.5");
    var zero = cluster.start(0);
    var environment = new HashMap<>(cluster.shared);
    environment.put("BCL_RANK", "1");
    JobEnvironment one = Cluster.environment(environment);
    Wire mute = new Dialer(one).dial(one.givenHub());
    mute.write(Frame.of(Kind.JOIN).add("").add(0).build());

    assertThat(failureOf(zero.join()))
        .hasMessageStartingWith("rank 1 of 2 on node1 has been silent for 0.5 s");
    mute.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 64, 65, 200})
  void theProofIsTheStandardHmac(int secretLength) throws Exception {
    String secret = "s".repeat(secretLength);
    byte[] first = Secret.nonce();
    byte[] second = Secret.nonce();
    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
    mac.update("rank".getBytes(UTF_8));
    mac.update(first);

    assertThat(new Secret(secret).rankProof(first, second)).isEqualTo(mac.doFinal(second));
  }

  private static void assertWorks(List<Membership> ranks) {
    var other = ranks.get(1).startAllGather(new byte[] {1});
    assertThat(ranks.get(0).allGather(new byte[] {0})).containsExactlyElementsOf(other.join());
  }

  private Socket connect() throws IOException, InterruptedException {
    while (true) {
      try {
        return new Socket(InetAddress.getLoopbackAddress(), cluster.port);
      } catch (ConnectException notYet) {
        Thread.sleep(10);
      }
    }
  }

  private static Wire handshake(Socket socket) throws IOException {
    Wire wire = new Wire(socket, 100);
    byte[] nonce = Secret.nonce();
    wire.write(greeting(nonce));
    byte[] hubNonce = wire.read(Secret.NONCE_BYTES, silence -> false);
    wire.write(new Secret(Cluster.SECRET).rankProof(nonce, hubNonce));
    wire.read(Secret.PROOF_BYTES, silence -> false);
    return wire;
  }

  private static byte[] greeting(byte[] nonce) {
    return ByteBuffer.allocate(Long.BYTES + nonce.length)
        .putLong(Secret.GREETING)
        .put(nonce)
        .array();
  }
}
