package io.bcl4j.core.rendezvous;

import java.net.InetSocketAddress;
import java.util.List;

/**
 * All that a rank needs to reach its hub.
 *
 * @param candidates where to try; unresolved, since a name may exist only once rank 0 runs
 */
record HubAddress(List<InetSocketAddress> candidates, Secret secret) {
  /** Enough for any host, and few enough for one message. */
  private static final int MOST_ADDRESSES = 200;

  /** Reads {@code host:port} or {@code [IPv6]:port}, which came from {@code source}. */
  static InetSocketAddress parse(String source, String text) {
    int colon = text.lastIndexOf(':');
    int port;
    try {
      port = Integer.parseInt(text.substring(colon + 1).strip());
    } catch (NumberFormatException e) {
      port = 0;
    }
    if (colon < 1 || port < 1 || port > 65_535 || text.contains("/")) {
      throw new IllegalArgumentException(
          source + " must be host:port, with a port from 1 to 65535, but is '" + text + "'");
    }
    return InetSocketAddress.createUnresolved(text.substring(0, colon).strip(), port);
  }

  /** Reads what {@link #toText} has written, which came from {@code source}. */
  static HubAddress fromText(String source, String text) {
    List<String> lines = text.lines().toList();
    if (lines.size() < 2) {
      throw new IllegalArgumentException(source + " holds no address");
    }
    return new HubAddress(
        lines.stream().skip(1).map(line -> parse("an address in " + source, line)).toList(),
        new Secret(lines.getFirst()));
  }

  /** Returns the secret and then the addresses, a line each. */
  String toText() {
    StringBuilder text = new StringBuilder(secret.reveal()).append('\n');
    candidates.stream()
        .limit(MOST_ADDRESSES)
        .forEach(address -> text.append(format(address)).append('\n'));
    return text.toString();
  }

  static String format(InetSocketAddress address) {
    return address.getHostString() + ":" + address.getPort();
  }
}
