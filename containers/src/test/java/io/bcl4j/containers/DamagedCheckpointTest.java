package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Seeded damage to real files. The offsets are those that docs/failures.md gives. */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer wraps an array.
class DamagedCheckpointTest {
  private static final Map<String, BiConsumer<Bcl, Path>> LOADERS =
      Map.of(
          "map.bcl",
              (bcl, file) ->
                  DHashMap.load(bcl, Codecs.STRING, Codecs.of(Specimens.Tagged.class), file)
                      .close(),
          "array.bcl",
              (bcl, file) -> DArray.load(bcl, Codecs.of(Specimens.Point.class), file).close(),
          "hosted-array.bcl", (bcl, file) -> DArray.load(bcl, Codecs.STRING, file).close(),
          "circular-queue.bcl",
              (bcl, file) -> CircularQueue.load(bcl, 0, Codecs.STRING, file).close());

  @TempDir Path folder;

  private Path write(Bcl bcl, byte[] bytes) throws IOException {
    bcl.barrier();
    if (bcl.rank() == 0) {
      Files.write(folder.resolve("damaged"), bytes);
    }
    bcl.barrier();
    return folder.resolve("damaged");
  }

  private static byte[] fixture(String name) throws Exception {
    return Files.readAllBytes(CheckpointTest.fixtures().resolve(name));
  }

  private static int anywhere(SplittableRandom random, int length) {
    return switch (random.nextInt(4)) {
      case 0 -> random.nextInt(120);
      case 1 -> length - 1 - random.nextInt(40);
      case 2 -> 4096 + random.nextInt(200);
      default -> random.nextInt(length);
    };
  }

  @Test
  void anyFlippedBitAndAnyCutIsRefusedOnAllRanks() {
    Bcl.run(
        2,
        bcl -> {
          long before = Tests.bytesInUse(bcl);
          SplittableRandom random = new SplittableRandom(1);
          for (String name : LOADERS.keySet().stream().sorted().toList()) {
            for (int round = 0; round < 150; round++) {
              byte[] bytes = fixture(name);
              int at = anywhere(random, bytes.length);
              bytes[at] ^= (byte) (1 << random.nextInt(8));
              boolean cut = round % 5 == 0;
              Path file = write(bcl, cut ? Arrays.copyOf(bytes, at) : bytes);
              assertThatThrownBy(() -> LOADERS.get(name).accept(bcl, file))
                  .isInstanceOf(UncheckedIOException.class)
                  .hasMessageContaining("cannot load " + file)
                  .hasMessageFindingMatch(
                      cut ? "cut short|empty" : "damaged|not a bcl4j checkpoint|newer");
            }
          }
          assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
        });
  }

  @Test
  void foreignAndNewerFilesAreToldApart() {
    Bcl.run(
        2,
        bcl -> {
          byte[] newer = fixture("long-map.bcl");
          newer[8] = 2;
          List<byte[]> files =
              List.of(
                  newer,
                  "key,value\n".getBytes(StandardCharsets.UTF_8),
                  Arrays.copyOf(fixture("long-map.bcl"), 99_999));
          List<String> causes =
              List.of(
                  "format 2, and this release reads up to format 1",
                  "not a bcl4j checkpoint",
                  "after its end");
          for (int i = 0; i < files.size(); i++) {
            Path file = write(bcl, files.get(i));
            assertThatThrownBy(() -> DLongMap.load(bcl, file)).hasMessageContaining(causes.get(i));
          }
          assertThatThrownBy(() -> DLongMap.load(bcl, folder)).hasMessageContaining("folder");
          assertThatThrownBy(() -> DLongMap.load(bcl, folder.resolve("none")))
              .hasMessageContaining("no such file");
        });
  }

  /** As a faulty writer would leave them: wild numbers, under checksums that are right. */
  @Test
  void wildLengthsGiveARefusalOrAContainerAndNoHugeAllocation() {
    Bcl.run(
        2,
        bcl -> {
          SplittableRandom random = new SplittableRandom(2);
          int refused = 0;
          for (String name : LOADERS.keySet().stream().sorted().toList()) {
            for (int round = 0; round < 150; round++) {
              ByteBuffer bytes = ByteBuffer.wrap(fixture(name)).order(ByteOrder.LITTLE_ENDIAN);
              ByteBuffer original = ByteBuffer.wrap(fixture(name)).order(ByteOrder.LITTLE_ENDIAN);
              int at = Math.clamp(anywhere(random, bytes.capacity()), 16, bytes.capacity() - 4);
              bytes.putInt(at, random.nextBoolean() ? Integer.MAX_VALUE : -1);
              if (name.contains("queue") && at > 40 && at < 4096) {
                continue; // A huge capacity is no damage.
              }
              Path file = write(bcl, reseal(bytes, original));
              Throwable thrown = catchThrowable(() -> LOADERS.get(name).accept(bcl, file));
              if (thrown != null) {
                refused++;
                assertThat(thrown)
                    .isInstanceOfAny(UncheckedIOException.class, IllegalArgumentException.class)
                    .hasMessageContaining("cannot load");
              }
            }
          }
          assertThat(refused).isGreaterThan(150);
        });
  }

  private static byte[] reseal(ByteBuffer bytes, ByteBuffer original) {
    int index = (int) original.getLong(24);
    for (int entry = index, block = 4096; entry < bytes.capacity(); entry += 20) {
      int padded = Math.ceilDiv(original.getInt(entry + 12), 4096) * 4096;
      bytes.putInt(entry + 16, crc(bytes, block, block + padded));
      block += padded;
    }
    bytes.putInt(20, crc(bytes, 40, 4096)).putInt(36, crc(bytes, index, bytes.capacity()));
    return bytes.putInt(12, crc(bytes, 16, 40)).array();
  }

  private static int crc(ByteBuffer bytes, int from, int to) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.array(), from, to - from);
    return (int) crc.getValue();
  }
}
