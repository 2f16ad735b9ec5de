package io.bcl4j.chronicle;

import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;
import org.jspecify.annotations.Nullable;

/** A checked copy of a file. Even to read a map, Chronicle Map writes its locks into it. */
final class PrivateCopy<K, V> implements AutoCloseable {
  private @Nullable ChronicleMap<K, V> map;

  void open(Path file, Class<K> keyClass, Class<V> valueClass) throws IOException {
    check(file);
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
      long stated;
      try (RandomAccessFile open = new RandomAccessFile(copy.toFile(), "rw")) {
        stated = new FileLayout(open).closeGaps();
      }
      map = recover(ChronicleMapBuilder.of(keyClass, valueClass), copy);
      checkTypes(map, keyClass, valueClass);
      long[] sound = {0};
      map.forEachEntry(_ -> sound[0]++);
      if (sound[0] != stated) {
        throw new IOException(
            "it is damaged or being written: it states %d entries, and has %d sound ones"
                .formatted(stated, sound[0]));
      }
    } finally {
      Files.delete(copy); // The mapping outlives the name.
    }
  }

  ChronicleMap<K, V> map() {
    return Objects.requireNonNull(map);
  }

  /** Spares the copying of a file that is plainly wrong. */
  private static void check(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IOException(
          Files.exists(file) ? "it is not a regular file" : "there is no such file");
    }
    try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "r")) {
      var _ = new FileLayout(open);
    }
  }

  /**
   * Recovery clears others' locks, and drops the entries that fail its checks. What it reports
   * proves no damage, since it also corrects mere hints.
   */
  private static <K, V> ChronicleMap<K, V> recover(ChronicleMapBuilder<K, V> builder, Path copy)
      throws IOException {
    try {
      return builder.recoverPersistedTo(copy.toFile(), false, _ -> {});
    } catch (IOException | RuntimeException | AssertionError e) {
      Throwable root = e;
      while (root.getCause() != null) {
        root = root.getCause();
      }
      if (root instanceof ClassNotFoundException) {
        throw new IllegalStateException(
            "it needs a class that is not on the class path: " + root.getMessage(), e);
      }
      throw (IOException) FileLayout.damage(String.valueOf(root.getMessage())).initCause(e);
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
