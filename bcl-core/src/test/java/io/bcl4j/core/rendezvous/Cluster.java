package io.bcl4j.core.rendezvous;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.internal.Membership;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Supplier;

/** The processes of a job, played by threads, over real connections on loopback. */
final class Cluster implements AutoCloseable {
  static final String SECRET = "a secret of the tests";

  final int port = freePort();
  final Map<String, String> shared = new HashMap<>();
  private final int size;
  private final Map<Integer, Link> linkOfRank = new ConcurrentHashMap<>();
  private final List<Link> links = new CopyOnWriteArrayList<>();

  Cluster(int size) {
    this.size = size;
    shared.put("BCL_SIZE", "" + size);
    shared.put("BCL_RENDEZVOUS", "127.0.0.1:" + port);
    shared.put("BCL_SECRET", SECRET);
  }

  /** Starts a process with further variables, as name and value in turn. HOST moves it. */
  CompletableFuture<Membership> start(int rank, String... variables) {
    Map<String, String> settings = new HashMap<>(shared);
    settings.put("BCL_RANK", "" + rank);
    for (int i = 0; i < variables.length; i += 2) {
      settings.put(variables[i], variables[i + 1]);
    }
    return start(settings);
  }

  CompletableFuture<Membership> start(Map<String, String> settings) {
    JobEnvironment environment = environment(settings);
    return async(
        () -> {
          Link link = Link.open(environment);
          links.add(link);
          linkOfRank.put(environment.place().rank(), link);
          return link.join();
        });
  }

  static JobEnvironment environment(Map<String, String> settings) {
    Function<String, Optional<String>> lookUp = name -> Optional.ofNullable(settings.get(name));
    String host = settings.getOrDefault("HOST", "node1");
    return new JobEnvironment(Placement.read(lookUp).orElseThrow(), new Host(host, host), lookUp);
  }

  /** Starts all ranks, rank 0 last, and waits until they have joined. */
  List<Membership> startAll() {
    List<CompletableFuture<Membership>> ranks = new ArrayList<>();
    for (int rank = size - 1; rank >= 0; rank--) {
      ranks.addFirst(start(rank));
    }
    return joined(ranks);
  }

  List<Membership> joinAgain() {
    List<CompletableFuture<Membership>> ranks = new ArrayList<>();
    for (int rank = 0; rank < size; rank++) {
      ranks.add(async(link(rank)::join));
    }
    return joined(ranks);
  }

  Link link(int rank) {
    return linkOfRank.get(rank);
  }

  static <T> List<T> joined(List<CompletableFuture<T>> futures) {
    return futures.stream().map(CompletableFuture::join).toList();
  }

  static void leaveAll(List<Membership> ranks) {
    joined(ranks.stream().map(rank -> async(() -> leave(rank))).toList());
  }

  static boolean leave(Membership rank) {
    rank.leave();
    return true;
  }

  static <T> CompletableFuture<T> async(Supplier<T> task) {
    return CompletableFuture.supplyAsync(task, work -> Thread.ofPlatform().daemon().start(work));
  }

  static JobFailedException failureOf(CompletableFuture<?> start) {
    Throwable thrown = catchThrowable(start::join);
    assertThat(thrown).hasCauseInstanceOf(JobFailedException.class);
    return (JobFailedException) thrown.getCause();
  }

  /** Waits as any operation would, until the job fails. */
  static JobFailedException failureOf(Membership rank) {
    try {
      for (long attempt = 0; ; attempt++) {
        rank.pause(attempt);
      }
    } catch (JobFailedException e) {
      return e;
    }
  }

  static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    links.forEach(Link::close);
  }
}
