package io.bcl4j.containers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A file system of 12 MB, mounted in a namespace of the test's own, really fills up. */
class FullFileSystemTest {
  private static final String MOUNT = "mount -t tmpfs -o size=12m none \"$0\" && exec \"$@\"";

  @TempDir Path folder;

  private Process start(String... command) throws IOException {
    List<String> all =
        new ArrayList<>(
            List.of("unshare", "--map-root-user", "--mount", "sh", "-c", MOUNT, folder.toString()));
    all.addAll(List.of(command));
    all.addFirst("env");
    return new ProcessBuilder(all).redirectErrorStream(true).start();
  }

  private void assertPasses(Class<?> program, String... options) throws Exception {
    Assumptions.assumeTrue(start("true").waitFor() == 0, "needs mount namespaces");
    List<String> java =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    java.addAll(List.of(options));
    java.addAll(
        List.of(
            "-cp", System.getProperty("java.class.path"), program.getName(), folder.toString()));
    Process process = start(java.toArray(String[]::new));
    try {
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.waitFor()).as(output).isZero();
    } finally {
      process.destroyForcibly();
    }
  }

  static final class FillsMemory {
    private FillsMemory() {}

    public static void main(String[] args) {
      Bcl.run(
          2,
          bcl -> {
            assertThatThrownBy(() -> DArray.create(bcl, Codecs.LONG, 10_000_000))
                .isInstanceOf(OutOfGlobalMemoryException.class)
                .hasMessageContainingAll(
                    "cannot allocate 38 MB for a DArray",
                    args[0] + " has 11 MB free",
                    "BCL_SHM_DIR");
            DLongMap map = DLongMap.create(bcl, 0);
            long[] stored = {0};
            assertThatThrownBy(
                    () -> {
                      for (; ; stored[0]++) {
                        map.put(2 * stored[0] + bcl.rank(), 1);
                      }
                    })
                .isInstanceOf(OutOfGlobalMemoryException.class);
            assertThat(bcl.allReduce(stored[0], Long::sum))
                .isEqualTo(bcl.allReduce(map.size(), Math::max))
                .isGreaterThan(200_000);
            for (long i = 0; i < stored[0]; i++) {
              assertThat(map.addTo(2 * i + bcl.rank(), 1)).isEqualTo(2);
            }
          });
    }
  }

  @Test
  void fullSharedMemoryIsAnExceptionAndTheMapGoesOn() throws Exception {
    assertPasses(FillsMemory.class, "-Dbcl.shm.dir=" + folder);
  }

  static final class FillsDisk {
    private FillsDisk() {}

    public static void main(String[] args) {
      Path file = Path.of(args[0], "array");
      Bcl.run(
          2,
          bcl -> {
            DArray<Long> array = DArray.create(bcl, Codecs.LONG, 1_000_000);
            array.getAndAdd(5, 1);
            array.save(file);
            array.getAndAdd(5, 1);
            assertThatThrownBy(() -> array.save(file))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContaining("cannot save " + file);
            assertThat(DArray.load(bcl, Codecs.LONG, file).get(5)).isEqualTo(2);
          });
      assertThat(file.getParent().toFile().list()).containsExactly("array");
    }
  }

  @Test
  void aSaveThatFillsTheDiskLeavesTheOldCheckpointAndNothingElse() throws Exception {
    assertPasses(FillsDisk.class);
  }
}
