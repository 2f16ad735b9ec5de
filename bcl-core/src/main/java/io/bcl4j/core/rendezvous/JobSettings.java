package io.bcl4j.core.rendezvous;

import io.bcl4j.core.JobFailedException;
import java.io.IOException;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.List;

/**
 * What the hub settles for all ranks once they have joined.
 *
 * @param hubAddress the hub's host as other hosts reach it; loopback if none does
 */
record JobSettings(String id, String backend, boolean singleHost, InetAddress hubAddress) {
  private static final String SHM = "shm";
  private static final String UCX = "ucx";

  /**
   * Decides the settings.
   *
   * @param wanted the backend that each rank asks for, or nothing
   * @throws JobFailedException if the ranks cannot have what they ask for
   */
  static JobSettings agree(List<RankConnection> connections, List<String> wanted) {
    Host first = connections.getFirst().host;
    RankConnection elsewhere = null;
    InetAddress fromAfar = InetAddress.getLoopbackAddress();
    InetAddress fromAny = fromAfar;
    for (RankConnection connection : connections) {
      boolean far = !connection.host.id().equals(first.id());
      elsewhere = elsewhere == null && far ? connection : elsewhere;
      if (connection.peer != null && !connection.peer.hubAddress().isLoopbackAddress()) {
        fromAny = fromAny.isLoopbackAddress() ? connection.peer.hubAddress() : fromAny;
        fromAfar = far && fromAfar.isLoopbackAddress() ? connection.peer.hubAddress() : fromAfar;
      }
    }
    InetAddress hubAddress = fromAfar.isLoopbackAddress() ? fromAny : fromAfar;
    String backend = commonBackend(wanted, elsewhere == null ? SHM : UCX);
    if (elsewhere != null && backend.equals(SHM)) {
      String where =
          elsewhere.host.name().equals(first.name())
              ? "in another network namespace or on another host of that name"
              : "on " + elsewhere.host.name();
      throw new JobFailedException(
          elsewhere.rank,
          ("the shm backend needs all ranks on one host, but rank 0 runs on %s and rank %d %s."
                  + " Choose ucx, or leave out -b and BCL_BACKEND.")
              .formatted(first.name(), elsewhere.rank, where));
    }
    String id = HexFormat.of().formatHex(Secret.nonce(), 0, 8);
    return new JobSettings(id, backend, elsewhere == null, hubAddress);
  }

  private static String commonBackend(List<String> wanted, String fallback) {
    String first = wanted.getFirst().isEmpty() ? fallback : wanted.getFirst();
    for (int rank = 1; rank < wanted.size(); rank++) {
      String backend = wanted.get(rank).isEmpty() ? fallback : wanted.get(rank);
      if (!backend.equals(first)) {
        String cause =
            "uses the %s backend, but rank 0 uses %s. All need the same BCL_BACKEND."
                .formatted(backend, first);
        throw Failure.of(rank, wanted.size(), cause).toException();
      }
    }
    return first;
  }

  static JobSettings read(Frame frame) throws IOException {
    return new JobSettings(
        frame.nextText(),
        frame.nextText(),
        frame.nextFlag(),
        InetAddress.getByAddress(frame.nextBytes()));
  }

  byte[] toFrame() {
    return Frame.of(Frame.Kind.START)
        .add(id)
        .add(backend)
        .add(singleHost)
        .add(hubAddress.getAddress())
        .build();
  }
}
