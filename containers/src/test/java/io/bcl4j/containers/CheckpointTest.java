package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointTest {
  static Path fixtures() throws URISyntaxException {
    return Path.of(CheckpointTest.class.getResource("/checkpoints/v1").toURI());
  }

  @RankTest
  void filesOfFormat1LoadForGood(Bcl bcl) throws URISyntaxException {
    Specimens.verify(bcl, fixtures(), 40);
  }

  @RankTest
  void whatSomeRanksSaveOthersLoad(Bcl bcl) throws IOException {
    long before = Tests.bytesInUse(bcl);
    Path folder =
        Path.of(
            bcl.broadcast(
                0,
                Codecs.STRING,
                bcl.rank() == 0 ? Files.createTempDirectory("bcl4j").toString() : null));
    for (int size : new int[] {0, 1, Tests.scaled(bcl, 6000)}) {
      Specimens.save(bcl, folder, size);
      try (Team team = bcl.split(bcl.rank() / 2, 0)) {
        Specimens.verify(team, folder, size);
      }
      bcl.barrier();
    }
    assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
    if (bcl.rank() == 0) {
      try (Stream<Path> files = Files.list(folder)) {
        assertThat(files.filter(file -> file.toFile().delete()).count()).isEqualTo(7);
      }
      Files.delete(folder);
    }
  }

  @Test
  @Tag("long")
  void savedByFourRanksOnShmAndLoadedByThreeOverUcx(@TempDir Path folder) {
    Assumptions.assumeTrue(Setups.works("ucx"), "needs UCX");
    LocalJob save =
        LocalJob.of(Specimens.class)
            .ranks(4)
            .backend("shm")
            .arguments("save", folder.toString(), "5000");
    assertThat(save.run()).isEqualTo(new LocalJob.Result(0, "", ""));
    LocalJob load =
        LocalJob.of(Specimens.class)
            .ranks(3)
            .backend("ucx")
            .arguments("verify", folder.toString(), "5000");
    assertThat(load.environment("UCX_TLS", "tcp,self").environment("UCX_NET_DEVICES", "lo").run())
        .isEqualTo(new LocalJob.Result(0, "", ""));
  }

  @Test
  void manyBlocksAndLargeValues(@TempDir Path folder) {
    Path file = folder.resolve("map");
    Bcl.run(
        3,
        bcl -> {
          DHashMap<Integer, byte[]> map = DHashMap.create(bcl, Codecs.INT, Codecs.BYTES, 0);
          DArray<Long> array = DArray.create(bcl, Codecs.LONG, 1_000_003, Distribution.cyclic());
          for (int key = bcl.rank(); key < 3000; key += bcl.size()) {
            map.put(key, new byte[key == 7 ? 5 << 20 : 2 * key]);
            array.setLong(333L * key, key);
          }
          map.save(file);
          array.save(folder.resolve("array"));
        });
    Bcl.run(
        2,
        bcl -> {
          DHashMap<Integer, byte[]> map = DHashMap.load(bcl, Codecs.INT, Codecs.BYTES, file);
          DArray<Long> array = DArray.load(bcl, Codecs.LONG, folder.resolve("array"));
          assertThat(map).hasSize(3000);
          map.forEach(
              (key, value) -> assertThat(value.length).isEqualTo(key == 7 ? 5 << 20 : 2 * key));
          map.keySet().forEach(key -> assertThat(array.getLong(333L * key)).isEqualTo((long) key));
        });
  }

  @Test
  void aWrongCodecOrKindIsRefusedOnAllRanks() throws URISyntaxException {
    Path file = fixtures().resolve("long-map.bcl");
    Bcl.run(
        3,
        bcl -> {
          assertThatIllegalArgumentException()
              .isThrownBy(() -> DHashMap.load(bcl, Codecs.LONG, Codecs.DOUBLE, file))
              .withMessageContainingAll(
                  file.toString(), "saved with the codecs long (8 bytes) and long", "double");
          assertThatIllegalArgumentException()
              .isThrownBy(() -> DArray.load(bcl, Codecs.LONG, file))
              .withMessageContaining("'map', not 'array'");
          assertThat(DHashMap.load(bcl, Codecs.LONG, Codecs.LONG, file)).containsEntry(3L, -3L);
        });
  }

  @Test
  void aSaveThatFailsLeavesTheOldCheckpointAndTheMap(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("map");
    Path link = Files.createSymbolicLink(folder.resolve("link"), file);
    Path stale = Files.createFile(folder.resolve("map.0123456789abcdef.partial"));
    AtomicBoolean diskFails = new AtomicBoolean();
    Bcl.run(
        3,
        new HookedBackend(
            (caller, _, op) -> { // A rank adds to a counter to place each block that it writes.
              if (caller == 2 && op == AtomicOp.ADD && diskFails.getAndSet(false)) {
                throw new IOException("input/output error");
              }
            }),
        bcl -> {
          DLongMap map = DLongMap.create(bcl, 0);
          LongStream.range(2, 50).forEach(key -> map.put(key, 0));
          map.addTo(1, 1);
          map.save(file);
          Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
          map.addTo(1, 1);
          map.save(link);
          map.addTo(1, 1);
          if (bcl.rank() == 2) {
            diskFails.set(true);
          }
          assertThatThrownBy(() -> map.save(file))
              .isInstanceOf(UncheckedIOException.class)
              .hasMessageContaining("rank 2 cannot save " + file);

          assertThatThrownBy(() -> map.save(folder)).hasMessageContaining("is a folder");
          assertThatThrownBy(() -> map.save(folder.resolve("missing/map")))
              .hasMessageContaining("no such file or folder");
          assertThatIllegalArgumentException()
              .isThrownBy(() -> map.save(folder.resolve("map" + bcl.rank())));
          assertThat(map.getOrDefault(1, 0)).isEqualTo(9);
          assertThat(DLongMap.load(bcl, file).getOrDefault(1, 0)).isEqualTo(6);
        });
    assertThat(folder.toFile().list())
        .containsExactlyInAnyOrder("map", "link")
        .doesNotContain(stale.getFileName().toString());
    assertThat(link).isSymbolicLink();
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }
}
