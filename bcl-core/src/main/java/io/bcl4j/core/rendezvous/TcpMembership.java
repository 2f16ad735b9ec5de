package io.bcl4j.core.rendezvous;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.internal.Membership;
import io.bcl4j.core.rendezvous.Frame.Kind;
import java.io.IOException;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** A rank's side of one {@link Round}. */
final class TcpMembership extends Membership {
  private final Link link;
  private final Placement place;
  private final Optional<InetAddress> ownAddress;
  private final Queue<CompletableFuture<List<byte[]>>> gathers = new ConcurrentLinkedQueue<>();

  /** Completed when the job has started or failed, which the link's heartbeat guarantees. */
  private final CompletableFuture<Boolean> settled = new CompletableFuture<>();

  /** Completed when the hub has taken the goodbye or is lost, which the heartbeat guarantees. */
  private final CompletableFuture<Boolean> released = new CompletableFuture<>();

  private volatile @Nullable JobSettings settings;
  private volatile boolean left;

  TcpMembership(Link link, JobEnvironment environment) {
    this.link = link;
    this.place = environment.place();
    this.ownAddress = environment.ownAddress();
  }

  void awaitStart() {
    settled.join();
    try {
      checkAlive();
    } catch (JobFailedException e) {
      leave();
      throw e;
    }
  }

  void receive(Frame frame) throws IOException {
    switch (frame.kind()) {
      case START -> {
        settings = JobSettings.read(frame);
        settled.complete(true);
      }
      case GATHER -> {
        List<byte[]> all = new ArrayList<>();
        for (int rank = 0; rank < size(); rank++) {
          all.add(frame.nextBytes());
        }
        gathers.remove().complete(List.copyOf(all));
      }
      case FAIL -> hear(Failure.read(frame));
      default -> {}
    }
  }

  private void hear(Failure failure) {
    learn(failure.rank(), failure.message());
    settled.complete(true);
  }

  boolean isRunning() {
    return settings != null;
  }

  void release() {
    released.complete(true);
  }

  /** Notes that the hub is lost. After the goodbye that is no failure: rank 0 may exit then. */
  void cutOff(Failure failure) {
    if (!left) {
      hear(failure);
    }
    release();
  }

  @Override
  public synchronized CompletableFuture<List<byte[]>> startAllGather(byte[] mine) {
    if (left) {
      throw new IllegalStateException("this rank has left its job");
    }
    byte[] frame = Frame.of(Kind.GATHER).add(mine).build();
    CompletableFuture<List<byte[]>> all = new CompletableFuture<>();
    gathers.add(all);
    link.send(frame);
    return all;
  }

  @Override
  protected synchronized void announce(int rank, String message) {
    if (!left) {
      link.send(new Failure(rank, message).toFrame(Kind.FAIL));
    }
  }

  @Override
  public void leave() {
    sayGoodbye().join();
  }

  /** The future completes once the hub has passed on all that this rank has said. */
  synchronized CompletableFuture<Boolean> sayGoodbye() {
    if (!left) {
      left = true;
      link.send(Frame.of(Kind.LEAVE).build());
    }
    return released;
  }

  @Override
  public int rank() {
    return place.rank();
  }

  @Override
  public int size() {
    return place.size();
  }

  @Override
  public String id() {
    return settings().id();
  }

  @Override
  public String backendName() {
    return settings().backend();
  }

  @Override
  public boolean isSingleHost() {
    return settings().singleHost();
  }

  @Override
  public InetAddress address() {
    if (isSingleHost()) {
      return InetAddress.getLoopbackAddress();
    }
    InetAddress local = link.localAddress();
    return ownAddress.orElse(local.isLoopbackAddress() ? settings().hubAddress() : local);
  }

  private JobSettings settings() {
    return Objects.requireNonNull(settings);
  }
}
