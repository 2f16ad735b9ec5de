package io.bcl4j.mpj;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What MPJ's own launcher does for ranks on this host that call {@code MPI.Init}. */
final class Mpjrun implements AutoCloseable {
  private final int size;
  private final ServerSocket server = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
  private final List<Socket> callers = new ArrayList<>();
  private final Map<Integer, List<Integer>> ports = new TreeMap<>();

  Mpjrun(int size) throws IOException {
    this.size = size;
    server.setSoTimeout(60_000);
  }

  String[] arguments(int rank) {
    String settings =
        "#Number of Processes;%d;#Protocol Switch Limit;131072;#Server Name;127.0.0.1;#Server Port;%d"
            .formatted(size, server.getLocalPort());
    return new String[] {"" + rank, settings, "niodev"};
  }

  /** Waits for a rank, and returns the ports at which it listens. */
  List<Integer> hearOne() throws IOException {
    callers.add(server.accept());
    DataInputStream in = new DataInputStream(callers.getLast().getInputStream());
    in.readUTF();
    List<Integer> pair = List.of(in.readInt(), in.readInt());
    ports.put(in.readInt(), pair);
    return pair;
  }

  void introduceAll() throws IOException {
    while (callers.size() < size) {
      hearOne();
    }
    StringBuilder peers = new StringBuilder("#Peer Information");
    ports.forEach(
        (rank, pair) ->
            peers.append(";127.0.0.1@%d@%d@%d".formatted(pair.get(1), pair.get(0), rank)));
    for (Socket caller : callers) {
      new DataOutputStream(caller.getOutputStream()).writeUTF(peers.toString());
    }
  }

  @Override
  public void close() throws IOException {
    for (Socket caller : callers) {
      caller.close();
    }
    server.close();
  }
}
