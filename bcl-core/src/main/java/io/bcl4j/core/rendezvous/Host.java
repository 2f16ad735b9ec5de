package io.bcl4j.core.rendezvous;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * The host of a rank.
 *
 * @param name for messages
 * @param id equal for ranks that share a kernel and a network namespace, and so a loopback
 */
record Host(String name, String id) {
  static Host local() {
    try {
      String name = read("/proc/sys/kernel/hostname");
      String boot = read("/proc/sys/kernel/random/boot_id");
      Path network = Files.readSymbolicLink(Path.of("/proc/self/ns/net"));
      return new Host(name, String.join(" ", name, boot, network.toString()));
    } catch (IOException notLinux) {
      String name = portableName();
      return new Host(name, name);
    }
  }

  /** Returns the addresses at which other hosts may reach this one, the likeliest first. */
  static List<InetAddress> addresses() throws IOException {
    List<InetAddress> addresses = new ArrayList<>();
    for (NetworkInterface device : Collections.list(NetworkInterface.getNetworkInterfaces())) {
      for (InetAddress address : Collections.list(device.getInetAddresses())) {
        if (device.isUp() && !address.isLoopbackAddress() && !address.isLinkLocalAddress()) {
          addresses.add(InetAddress.getByAddress(address.getAddress())); // Without its IPv6 scope.
        }
      }
    }
    try {
      InetAddress named = addresses.size() > 1 ? InetAddress.getLocalHost() : null;
      if (named != null && addresses.remove(named)) {
        addresses.addFirst(named);
      }
    } catch (UnknownHostException unnamed) {
      // Then no address is likelier than another.
    }
    return addresses.isEmpty() ? List.of(InetAddress.getLoopbackAddress()) : addresses;
  }

  private static String read(String file) throws IOException {
    try (InputStream in = new FileInputStream(file)) {
      return new String(in.readNBytes(256), UTF_8).strip();
    }
  }

  private static String portableName() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException e) {
      return "localhost";
    }
  }
}
