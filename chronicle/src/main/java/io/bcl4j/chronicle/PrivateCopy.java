package io.bcl4j.chronicle;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;
import org.jspecify.annotations.Nullable;

/** A checked copy of a file. Even to read a map, Chronicle Map writes its locks into it. */
final class PrivateCopy<K, V> implements AutoCloseable {
  // A file opens with a checksum and a size word, whose top bit is set until the map has been made.
  // Then comes text, which starts with the map's class.
  private static final int SIZE_TOP_BYTE = 11;
  private static final int HEAD_BYTES = 128;

  private @Nullable ChronicleMap<K, V> map;

  void open(Path file, Class<K> keyClass, Class<V> valueClass) throws IOException {
    checkHead(file);
    Path copy = Files.createTempFile("bcl-", ".chronicle");
    try {
      try (OutputStream out = Files.newOutputStream(copy)) {
        Files.copy(file, out);
      } catch (IOException e) {
        throw new IOException(
            "copying its %d bytes to %s (java.io.tmpdir) failed: %s"
                .formatted(Files.size(file), copy.getParent(), e.getMessage()),
            e);
      }
      ChronicleMapBuilder<K, V> builder = ChronicleMapBuilder.of(keyClass, valueClass);
      long stated;
      try (ChronicleMap<K, V> unchecked = openUnchecked(builder, copy)) {
        checkTypes(unchecked, keyClass, valueClass);
        stated = unchecked.longSize();
      }
      // Recovery clears others' locks, and drops the entries that fail its checks. What it reports
      // proves no damage, since it also corrects mere hints.
      map = builder.recoverPersistedTo(copy.toFile(), false, _ -> {});
      if (map.longSize() != stated) {
        throw new IOException(
            "it is damaged or being written: it states %d entries, and has %d sound ones"
                .formatted(stated, map.longSize()));
      }
    } finally {
      Files.delete(copy); // The mapping outlives the name.
    }
  }

  ChronicleMap<K, V> map() {
    return Objects.requireNonNull(map);
  }

  /** Chronicle Map would take an empty file for a new map, and wait a minute on some others. */
  private static void checkHead(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IOException(
          Files.exists(file) ? "it is not a regular file" : "there is no such file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] head = in.readNBytes(HEAD_BYTES);
      if (head.length < HEAD_BYTES || !new String(head, US_ASCII).contains("ChronicleMap")) {
        throw new IOException("it is not a Chronicle Map file");
      }
      if (head[SIZE_TOP_BYTE] < 0) {
        throw new IOException("the program that made it has not finished");
      }
    }
  }

  private static <K, V> ChronicleMap<K, V> openUnchecked(
      ChronicleMapBuilder<K, V> builder, Path copy) throws IOException {
    try {
      return builder.createPersistedTo(copy.toFile());
    } catch (IOException e) {
      throw new IOException("it is damaged or cut short: " + e.getMessage(), e);
    }
  }

  private static void checkTypes(ChronicleMap<?, ?> map, Class<?> keyClass, Class<?> valueClass) {
    if (!keyClass.equals(map.keyType()) || !valueClass.equals(map.valueType())) {
      throw new IllegalArgumentException(
          "it maps %s to %s, not %s to %s"
              .formatted(
                  map.keyType().getTypeName(),
                  map.valueType().getTypeName(),
                  keyClass.getTypeName(),
                  valueClass.getTypeName()));
    }
  }

  @Override
  public void close() {
    if (map != null) {
      map.close();
    }
  }
}
