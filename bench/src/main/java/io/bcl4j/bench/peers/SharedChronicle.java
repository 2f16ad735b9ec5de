package io.bcl4j.bench.peers;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.function.Consumer;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;

/** A Chronicle Map in shared memory that all ranks have open. */
final class SharedChronicle {
  private SharedChronicle() {}

  /**
   * Collective. Uses a new map with no checksums, whose {@code put} does not read the old value.
   */
  static <K, V> void use(
      Round round, ChronicleMapBuilder<K, V> builder, Consumer<ChronicleMap<K, V>> work)
      throws IOException {
    Bcl bcl = round.bcl();
    builder.entries(round.total()).checksumEntries(false).putReturnsNull(true);
    Path file =
        Path.of("/dev/shm", bcl.broadcast(0, Codecs.STRING, "chronicle-" + UUID.randomUUID()));
    try {
      if (bcl.rank() == 0) {
        builder.createPersistedTo(file.toFile()).close();
        touch(file);
      }
      bcl.barrier();
      // The file keeps its name meanwhile, which Chronicle Map needs if a segment overflows.
      try (ChronicleMap<K, V> map = builder.createPersistedTo(file.toFile())) {
        work.accept(map);
        round.checkSize(map.longSize());
      }
      bcl.barrier();
    } finally {
      Files.deleteIfExists(file);
    }
  }

  /** Has the kernel clear the pages before the timing. */
  private static void touch(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file);
        Arena arena = Arena.ofConfined()) {
      channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena).load();
    }
  }
}
