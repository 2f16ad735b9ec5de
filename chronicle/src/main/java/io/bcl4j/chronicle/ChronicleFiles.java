package io.bcl4j.chronicle;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codec;
import java.nio.file.Path;
import java.util.function.LongFunction;
import net.openhft.chronicle.map.ChronicleMapBuilder;

/**
 * Copies a {@link DHashMap} to a persisted Chronicle Map file and back. The file is an ordinary
 * one: a program that serves it needs nothing of bcl4j.
 *
 * {@snippet :
 * ChronicleFiles.save(bcl, counts, Path.of("counts.cm"), String.class, Long.class);
 * }
 *
 * <p>Only rank 0 of the team touches the file, so the hosts need share no file system. Its JVM
 * needs Chronicle's {@code --add-opens} and {@code --add-exports} flags.
 *
 * <p>A call that fails does so on all ranks, with the same message: {@link
 * java.io.UncheckedIOException} for a file that is missing, foreign, damaged or cannot be written,
 * {@link IllegalArgumentException} for the wrong types, and {@link IllegalStateException} for
 * anything else, such as missing flags.
 */
public final class ChronicleFiles {
  private ChronicleFiles() {}

  /**
   * Collective. Writes all entries to a file that is sized to fit them. Keys and values may be
   * boxed primitives, {@code String} or {@code byte[]}. An existing file is replaced once the new
   * one is whole. No thread may change the map meanwhile. Rank 0 reads the whole map, at a round
   * trip for every few hundred entries.
   */
  public static <K, V> void save(
      Team team, DHashMap<K, V> map, Path file, Class<K> keyClass, Class<V> valueClass) {
    save(team, map, file, entries -> Sizing.builder(map, entries, keyClass, valueClass));
  }

  /**
   * Collective. As {@link #save(Team, DHashMap, Path, Class, Class)}, for any types and settings.
   *
   * @param builder is called on rank 0 with the number of entries, or 1 if there are none, and
   *     returns the settings of the new file
   */
  public static <K, V> void save(
      Team team, DHashMap<K, V> map, Path file, LongFunction<ChronicleMapBuilder<K, V>> builder) {
    team.barrier();
    new RankZero(team, "save the Chronicle Map " + file)
        .run(
            () -> {
              ChronicleJvm.prepare();
              Replacement.write(map, builder, file);
            });
  }

  /**
   * Collective. Returns a new map with the file's entries. The file stays as it is, and may be
   * read-only or being served: Chronicle Map writes to whatever it opens, so rank 0 opens a copy in
   * {@code java.io.tmpdir}.
   *
   * <p>Load only files that you trust, as Chronicle Map instantiates the classes that a file names.
   * It sends the entries to their owners in batches.
   */
  public static <K, V> DHashMap<K, V> load(
      Team team,
      Codec<K> keyCodec,
      Codec<V> valueCodec,
      Path file,
      Class<K> keyClass,
      Class<V> valueClass) {
    RankZero rankZero = new RankZero(team, "load the Chronicle Map " + file);
    try (PrivateCopy<K, V> copy = new PrivateCopy<>()) {
      rankZero.run(
          () -> {
            ChronicleJvm.prepare();
            copy.open(file, keyClass, valueClass);
          });
      long entries = team.broadcast(0, team.rank() == 0 ? copy.map().longSize() : 0);
      DHashMap<K, V> map = DHashMap.create(team, keyCodec, valueCodec, entries);
      try (HashMapBuffer<K, V> buffer = HashMapBuffer.open(map)) {
        rankZero.run(() -> copy.map().forEach(buffer::put));
      } catch (RuntimeException e) {
        map.close();
        throw e;
      }
      return map;
    }
  }
}
