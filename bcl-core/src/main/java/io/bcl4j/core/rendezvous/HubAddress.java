package io.bcl4j.core.rendezvous;

import java.net.InetSocketAddress;
import java.util.List;

/**
 * All that a rank needs to reach its hub.
 *
 * @param candidates where to try; unresolved, since a name may exist only once rank 0 runs
 */
record HubAddress(List<InetSocketAddress> candidates, Secret secret) {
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

  static String format(InetSocketAddress address) {
    return address.getHostString() + ":" + address.getPort();
  }
}
