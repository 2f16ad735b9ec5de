package io.bcl4j.chronicle;

import java.io.File;
import java.io.IOException;
import java.util.TreeMap;
import net.openhft.chronicle.map.ChronicleMap;

/** Prints a file's entries, with nothing but Chronicle Map. */
public final class PlainServer {
  private PlainServer() {}

  public static void main(String[] args) throws IOException {
    try (var map = ChronicleMap.of(String.class, Long.class).createPersistedTo(new File(args[0]))) {
      System.out.println(map.get("rank 1") + " of " + new TreeMap<>(map));
    }
  }
}
