package io.bcl4j.core.internal;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;

/** A rank's tie to a job whose ranks are all in this JVM. */
public final class ThreadMembership extends Membership {
  private final Shared shared;
  private final int rank;

  private static final class Shared {
    final String id = Long.toHexString(ThreadLocalRandom.current().nextLong());
    final List<ThreadMembership> ranks = new ArrayList<>();
    final String backendName;
    final byte[][] gathered;
    CompletableFuture<List<byte[]>> gathering = new CompletableFuture<>();
    int arrived;

    Shared(int size, String backendName) {
      this.backendName = backendName;
      this.gathered = new byte[size][];
    }
  }

  private ThreadMembership(Shared shared, int rank) {
    this.shared = shared;
    this.rank = rank;
  }

  static List<ThreadMembership> job(int size, String backendName) {
    Shared shared = new Shared(size, backendName);
    for (int rank = 0; rank < size; rank++) {
      shared.ranks.add(new ThreadMembership(shared, rank));
    }
    return shared.ranks;
  }

  /** Returns the only rank of a new job. */
  public static ThreadMembership alone(String backendName) {
    return job(1, backendName).getFirst();
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public int size() {
    return shared.gathered.length;
  }

  @Override
  public String id() {
    return shared.id;
  }

  @Override
  public boolean isSingleHost() {
    return true;
  }

  @Override
  public InetAddress address() {
    return InetAddress.getLoopbackAddress();
  }

  @Override
  public String backendName() {
    return shared.backendName;
  }

  @Override
  public CompletableFuture<List<byte[]>> startAllGather(byte[] mine) {
    synchronized (shared) {
      CompletableFuture<List<byte[]>> gathering = shared.gathering;
      shared.gathered[rank] = mine.clone();
      if (++shared.arrived == size()) {
        shared.arrived = 0;
        shared.gathering = new CompletableFuture<>();
        gathering.complete(List.of(shared.gathered));
      }
      return gathering;
    }
  }

  @Override
  protected void announce(int failedRank, String message) {
    for (Membership other : shared.ranks) {
      other.learn(failedRank, message);
    }
  }

  @Override
  public void leave() {}
}
