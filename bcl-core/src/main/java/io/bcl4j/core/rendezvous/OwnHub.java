package io.bcl4j.core.rendezvous;

import io.bcl4j.core.JobFailedException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The hub in rank 0, for a job that has no launcher of ours.
 *
 * @param address where rank 0 itself reaches it
 */
record OwnHub(HubServer server, HubAddress address) {
  static OwnHub start(JobEnvironment environment) {
    Optional<HubAddress> given = environment.givenHub();
    return given.isPresent() ? atGivenAddress(environment, given.get()) : published(environment);
  }

  private static OwnHub atGivenAddress(JobEnvironment environment, HubAddress given) {
    InetSocketAddress wanted = given.candidates().getFirst();
    try {
      InetSocketAddress local = new InetSocketAddress(bindable(wanted), wanted.getPort());
      return listen(environment, local, given.secret(), new HubListener() {});
    } catch (IOException e) {
      throw failure(
          environment,
          "cannot listen at %s: %s. Is another rank 0 running? If not, change the port in %s."
              .formatted(HubAddress.format(wanted), e.getMessage(), JobEnvironment.RENDEZVOUS));
    }
  }

  /**
   * Returns the named address if it is this host's, or null for all interfaces. That is needed for
   * a name that leads here through a proxy, that is not in the DNS yet, or that Debian maps to
   * loopback on this host alone.
   */
  private static @Nullable InetAddress bindable(InetSocketAddress wanted) throws IOException {
    InetAddress address;
    try {
      address = InetAddress.getByName(wanted.getHostString());
    } catch (UnknownHostException e) {
      return null;
    }
    if (address.isLoopbackAddress()) {
      String debianAlias = "127.0.1.1";
      boolean byName = !wanted.getHostString().equals(debianAlias);
      return byName && address.getHostAddress().equals(debianAlias) ? null : address;
    }
    return NetworkInterface.getByInetAddress(address) == null ? null : address;
  }

  private static OwnHub published(JobEnvironment environment) {
    AddressFile file = environment.addressFile();
    HubListener cleaner =
        new HubListener() {
          @Override
          public void expectsNoMoreRanks() {
            file.delete();
          }
        };
    Consumer<HubAddress> writer =
        address -> {
          try {
            file.write(address);
          } catch (IOException e) {
            throw failure(
                environment,
                "cannot write its address to %s: %s. Set %s to a folder that all hosts share."
                    .formatted(file.path(), e, JobEnvironment.FOLDER));
          }
        };
    return announced(environment, environment.place().knownSingleHost(), cleaner, writer);
  }

  /** Listens on a free port with a random secret, which {@code announcer} tells the other ranks. */
  static OwnHub announced(
      JobEnvironment environment,
      boolean singleHost,
      HubListener listener,
      Consumer<HubAddress> announcer) {
    Optional<InetAddress> only =
        singleHost ? Optional.of(InetAddress.getLoopbackAddress()) : environment.ownAddress();
    List<InetAddress> addresses;
    OwnHub hub;
    try {
      addresses = only.isPresent() ? List.of(only.get()) : Host.addresses();
      hub =
          listen(
              environment, new InetSocketAddress(only.orElse(null), 0), Secret.random(), listener);
    } catch (IOException e) {
      throw failure(environment, "cannot listen for the other ranks: " + e.getMessage());
    }
    List<InetSocketAddress> candidates = new ArrayList<>();
    for (InetAddress address : addresses) {
      candidates.add(at(hub.server, address));
    }
    try {
      announcer.accept(new HubAddress(candidates, hub.address.secret()));
      return hub;
    } catch (RuntimeException e) {
      hub.server.close();
      throw e;
    }
  }

  private static OwnHub listen(
      JobEnvironment environment, InetSocketAddress where, Secret secret, HubListener listener)
      throws IOException {
    int size = environment.place().size();
    HubServer server = HubServer.start(where, size, secret, new Hub(size, true, listener));
    InetAddress bound = where.getAddress();
    InetAddress local = bound.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : bound;
    return new OwnHub(server, new HubAddress(List.of(at(server, local)), secret));
  }

  private static InetSocketAddress at(HubServer server, InetAddress address) {
    return InetSocketAddress.createUnresolved(address.getHostAddress(), server.address().getPort());
  }

  private static JobFailedException failure(JobEnvironment environment, String cause) {
    return Failure.of(0, environment.place().size(), cause).toException();
  }
}
