package io.bcl4j.chronicle;

import io.bcl4j.containers.DHashMap;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import java.util.function.LongFunction;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;

/** Writes a new file beside its target, and renames it once it is whole and on the disk. */
final class Replacement {
  private Replacement() {}

  static <K, V> void write(
      DHashMap<K, V> map, LongFunction<ChronicleMapBuilder<K, V>> builder, Path file)
      throws IOException {
    Path target = resolve(file);
    Path partial = target.resolveSibling("bcl-" + UUID.randomUUID() + ".partial");
    try {
      Files.createFile(partial);
      try (FileChannel channel = FileChannel.open(partial, StandardOpenOption.WRITE)) {
        fill(map, builder, partial);
        if (Files.exists(target)) {
          Files.setPosixFilePermissions(partial, Files.getPosixFilePermissions(target));
        }
        channel.force(true);
      }
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  /** Follows a link, so that the link stays. */
  private static Path resolve(Path file) throws IOException {
    if (Files.isRegularFile(file)) {
      return file.toRealPath();
    }
    if (Files.exists(file)) {
      throw new IOException("it is not a regular file");
    }
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || !Files.isDirectory(folder)) {
      throw new IOException("there is no folder " + folder);
    }
    return file;
  }

  private static <K, V> void fill(
      DHashMap<K, V> map, LongFunction<ChronicleMapBuilder<K, V>> builder, Path file)
      throws IOException {
    long entries = map.mappingCount();
    try (ChronicleMap<K, V> out =
        builder.apply(Math.max(1, entries)).createPersistedTo(file.toFile())) {
      map.forEach(out::put);
      if (out.longSize() != entries) {
        throw new IllegalStateException(
            "%d entries became %d: the map has changed, or the marshaller makes two keys equal"
                .formatted(entries, out.longSize()));
      }
    }
  }
}
