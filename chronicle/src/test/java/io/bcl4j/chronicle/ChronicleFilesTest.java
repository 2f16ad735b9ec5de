package io.bcl4j.chronicle;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import net.openhft.chronicle.map.ChronicleMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChronicleFilesTest {
  record Point(int x, int y) implements Serializable {}

  @TempDir Path folder;
  Path file;

  @BeforeEach
  void nameTheFile() {
    file = folder.resolve("map");
  }

  @RankTest
  void entriesComeBack(Bcl bcl) {
    roundTrip(bcl, String.class, Long.class, 5000, i -> "é€😀" + i, i -> (long) i);
  }

  @Test
  void everyCommonTypeComesBack() {
    Bcl.run(
        2,
        bcl -> {
          roundTrip(bcl, Long.class, Double.class, 20_000, i -> (long) i, i -> i / 3.0);
          roundTrip(bcl, Integer.class, Boolean.class, 100, i -> i, i -> i % 2 == 0);
          roundTrip(bcl, Short.class, Float.class, 100, i -> (short) i, i -> i / 0.7f);
          roundTrip(bcl, Byte.class, Character.class, 256, i -> (byte) i, i -> (char) (i * 255));
          roundTrip(bcl, byte[].class, String.class, 100, byte[]::new, "\0\ud800"::repeat);
          roundTrip(bcl, String.class, byte[].class, 1, _ -> "", byte[]::new);
          roundTrip(bcl, String.class, String.class, 0, _ -> "", _ -> "");
        });
  }

  @Test
  void unevenSizesFit() {
    IntFunction<byte[]> oneHuge = i -> new byte[i == 7 ? 3_000_000 : 1];
    IntFunction<byte[]> longTail =
        i -> new byte[(int) Math.min(20_000, 4 / new Random(i * 0x9E3779B97F4AL).nextDouble())];
    Bcl.run(
        2,
        bcl -> {
          roundTrip(bcl, Integer.class, byte[].class, 20_000, i -> i, oneHuge);
          roundTrip(bcl, Integer.class, byte[].class, 8, i -> i, oneHuge);
          roundTrip(bcl, String.class, byte[].class, 30_000, i -> "k" + i, longTail);
        });
  }

  @Test
  void otherTypesNeedABuilder() {
    Bcl.run(
        2,
        bcl -> {
          var map = filled(bcl, Long.class, Point.class, 50, i -> (long) i, i -> new Point(i, -i));
          assertThatThrownBy(() -> ChronicleFiles.save(bcl, map, file, Long.class, Point.class))
              .isInstanceOf(IllegalArgumentException.class)
              .hasMessageContainingAll("Point", "pass a ChronicleMapBuilder");
          ChronicleFiles.save(
              bcl,
              map,
              file,
              entries ->
                  ChronicleMap.of(Long.class, Point.class)
                      .entries(entries)
                      .averageValue(new Point(0, 0)));
          assertThat(new HashMap<>(load(bcl, Long.class, Point.class))).isEqualTo(map);
        });
  }

  @Test
  void aFailedSaveLeavesTheOldFile() throws IOException {
    Files.writeString(file, "old");
    Bcl.run(
        2,
        bcl -> {
          var map = filled(bcl, Integer.class, Integer.class, 5000, i -> i, i -> i);
          var tooSmall = ChronicleMap.of(Integer.class, Integer.class).entries(10);
          assertThatThrownBy(() -> ChronicleFiles.save(bcl, map, file, _ -> tooSmall))
              .isInstanceOf(IllegalStateException.class)
              .hasMessageContaining("maxBloatFactor");
          assertThatThrownBy(() -> ChronicleFiles.save(bcl, map, folder, _ -> tooSmall))
              .hasMessageContaining("not a regular file");
          assertThatThrownBy(
                  () -> ChronicleFiles.save(bcl, map, folder.resolve("a/b"), _ -> tooSmall))
              .isInstanceOf(UncheckedIOException.class)
              .hasMessageContaining("no folder");
        });
    assertThat(file).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("map");
  }

  @Test
  void aSaveKeepsLinksAndPermissions() throws IOException {
    var permissions = PosixFilePermissions.fromString("r--r-----");
    Path real =
        Files.setPosixFilePermissions(Files.createFile(folder.resolve("real")), permissions);
    Files.createSymbolicLink(file, real);
    Bcl.run(1, bcl -> roundTrip(bcl, Integer.class, Integer.class, 3, i -> i, i -> i));
    assertThat(file).isSymbolicLink();
    assertThat(Files.getPosixFilePermissions(real)).isEqualTo(permissions);
  }

  @Test
  void aFileThatIsBeingServedLoadsAndStaysAsItIs() throws IOException {
    try (var served = plainMap();
        var query = served.queryContext("key 1")) {
      Map<String, String> expected = new HashMap<>(served);
      query.writeLock().lock();
      byte[] before = Files.readAllBytes(file);
      Bcl.run(
          2,
          bcl ->
              assertThat(new HashMap<>(load(bcl, String.class, String.class))).isEqualTo(expected));
      assertThat(file).hasBinaryContent(before);
    }
  }

  @Test
  void badFilesAreRefusedOnAllRanks() throws IOException {
    assertRefused("no such file");
    assertThat(file).doesNotExist();
    plainMap().close();
    byte[] whole = Files.readAllBytes(file);
    assertRefused(new byte[0], "not a Chronicle Map file");
    assertRefused("ÿ".repeat(500).getBytes(ISO_8859_1), "not a Chronicle Map file");
    assertRefused(Arrays.copyOf(whole, 200), "cut short");
    assertRefused(Arrays.copyOf(whole, whole.length / 2), "cut short");
    assertRefused(flipped(whole, 11), "has not finished");
    assertRefused(flipped(whole, 300), "damaged");
    assertRefused(flipped(whole, new String(whole, ISO_8859_1).indexOf("value 499")), "damaged");
  }

  /** Returns what the file holds after a server has added to it and removed again. */
  private Map<String, String> saveAndServe(int saved, int added, int removed) throws IOException {
    Bcl.run(
        1,
        bcl -> {
          DHashMap<String, String> map = DHashMap.create(bcl, Codecs.STRING, Codecs.STRING, saved);
          IntStream.range(0, saved).forEach(i -> map.put("key " + i, "value " + i));
          ChronicleFiles.save(bcl, map, file, String.class, String.class);
        });
    try (var served =
        ChronicleMap.of(String.class, String.class).createPersistedTo(file.toFile())) {
      IntStream.range(saved, saved + added).forEach(i -> served.put("key " + i, "value " + i));
      IntStream.range(saved, saved + removed).forEach(i -> served.remove("key " + i));
      return new HashMap<>(served);
    }
  }

  @ParameterizedTest
  @CsvSource({"10000, 30000, 15000", "10000, 30000, 25000", "0, 1000, 0"})
  void whatAServerHasChangedLoads(int saved, int added, int removed) throws IOException {
    Map<String, String> expected = saveAndServe(saved, added, removed);

    Bcl.run(
        2,
        bcl ->
            assertThat(new HashMap<>(load(bcl, String.class, String.class))).isEqualTo(expected));
  }

  @Test
  @Tag("long")
  void aFlippedBitIsRefusedOrHarmless() throws IOException {
    Map<String, String> expected = saveAndServe(1100, 3000, 2000);
    byte[] whole = Files.readAllBytes(file);
    int state =
        Math.ceilDiv(12 + ByteBuffer.wrap(whole).order(ByteOrder.LITTLE_ENDIAN).getInt(8), 64) * 64;
    Random random = new Random(1);
    int[] places =
        IntStream.concat(
                IntStream.concat(
                    IntStream.range(state, state + 33), IntStream.range(4096, 4096 + 28)),
                IntStream.concat(random.ints(20, 0, state), random.ints(40, 4096, whole.length)))
            .toArray();
    Bcl.run(
        1,
        bcl -> {
          for (int place : places) {
            byte[] damaged = whole.clone();
            damaged[place] ^= (byte) (1 << random.nextInt(8));
            Files.write(file, damaged);
            try (var loaded = load(bcl, String.class, String.class)) {
              assertThat(expected.equals(new HashMap<>(loaded))).as("byte %d", place).isTrue();
            } catch (UncheckedIOException refused) {
              assertThat(refused).hasMessageContaining(file.toString());
            }
          }
        });
  }

  @Test
  void wrongTypesAndAFailingCodecAreRefusedOnAllRanks() throws IOException {
    plainMap().close();
    Codec<String> failing =
        new Codec<>() {
          @Override
          public void encode(String value, ByteWriter out) {
            if (value.equals("value 499")) {
              throw new IllegalStateException("not this one");
            }
            Codecs.STRING.encode(value, out);
          }

          @Override
          public String decode(ByteReader in) {
            return Codecs.STRING.decode(in);
          }
        };
    Bcl.run(
        3,
        bcl -> {
          assertThatThrownBy(() -> load(bcl, String.class, byte[].class))
              .isInstanceOf(IllegalArgumentException.class)
              .hasMessageEndingWith("to java.lang.String, not java.lang.String to byte[]");
          assertThatThrownBy(
                  () ->
                      ChronicleFiles.load(bcl, failing, failing, file, String.class, String.class))
              .hasMessageContaining("not this one");
          assertThat(load(bcl, String.class, String.class).size()).isEqualTo(333);
        });
  }

  /** Returns a map that has outgrown its first size and lost some entries. */
  private ChronicleMap<String, String> plainMap() throws IOException {
    var map =
        ChronicleMap.of(String.class, String.class)
            .entries(100)
            .maxBloatFactor(20)
            .averageKeySize(7)
            .averageValueSize(9)
            .createPersistedTo(file.toFile());
    for (int i = 0; i < 500; i++) {
      map.put("key " + i, "value " + i);
    }
    for (int i = 0; i < 500; i += 3) {
      map.remove("key " + i);
    }
    return map;
  }

  private static byte[] flipped(byte[] bytes, int at) {
    byte[] copy = bytes.clone();
    copy[at] = (byte) (copy[at] ^ 0x80);
    return copy;
  }

  private void assertRefused(byte[] content, String cause) throws IOException {
    Files.write(file, content);
    assertRefused(cause);
    assertThat(file).hasBinaryContent(content);
  }

  private void assertRefused(String cause) {
    Bcl.run(
        2,
        bcl ->
            assertThatThrownBy(() -> load(bcl, String.class, String.class))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContainingAll(file.toString(), cause));
  }

  private <K, V> void roundTrip(
      Bcl bcl,
      Class<K> keys,
      Class<V> values,
      int count,
      IntFunction<K> key,
      IntFunction<V> value) {
    try (var map = filled(bcl, keys, values, count, key, value)) {
      ChronicleFiles.save(bcl, map, file, keys, values);
    }
    try (var back = load(bcl, keys, values)) {
      assertThat(back.size()).isEqualTo(count);
      for (int i = bcl.rank(); i < count; i += bcl.size()) {
        assertThat(back.get(key.apply(i))).isEqualTo(value.apply(i));
      }
    }
  }

  private static <K, V> DHashMap<K, V> filled(
      Bcl bcl,
      Class<K> keys,
      Class<V> values,
      int count,
      IntFunction<K> key,
      IntFunction<V> value) {
    var map = DHashMap.create(bcl, Codecs.of(keys), Codecs.of(values), count);
    for (int i = bcl.rank(); i < count; i += bcl.size()) {
      map.put(key.apply(i), value.apply(i));
    }
    return map;
  }

  private <K, V> DHashMap<K, V> load(Bcl bcl, Class<K> keys, Class<V> values) {
    return ChronicleFiles.load(bcl, Codecs.of(keys), Codecs.of(values), file, keys, values);
  }
}
