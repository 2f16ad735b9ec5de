package io.bcl4j.core.segment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Made-up cgroups, as Docker and Slurm lay them out. */
class MemoryLimitTest {
  private static final long MB = 1 << 20;

  @TempDir Path root;

  private MemoryLimit read(String membership, String... filesAndTexts) throws IOException {
    for (int i = 0; i < filesAndTexts.length; i += 2) {
      Path file = root.resolve(filesAndTexts[i]);
      Files.createDirectories(file.getParent());
      Files.writeString(file, filesAndTexts[i + 1] + "\n");
    }
    return MemoryLimit.read(Files.writeString(root.resolve("own"), membership), root);
  }

  @Test
  void slurmsLimitIsOnAnAncestorAndThePageCacheDoesNotCount() throws IOException {
    MemoryLimit limit =
        read(
            "0::/job_7/step_0/task_1\n",
            "job_7/step_0/task_1/memory.max",
            "max",
            "job_7/memory.max",
            "" + 1000 * MB,
            "job_7/memory.stat",
            "anon %d\nfile %d\nshmem %d".formatted(300 * MB, 650 * MB, 100 * MB));

    assertThat(limit.bytes()).isEqualTo(1000 * MB);
    assertThat(limit.room()).isEqualTo((600 - 64) * MB);
  }

  @Test
  void aContainerOfVersionOneSeesItsGroupAsTheRoot() throws IOException {
    MemoryLimit limit =
        read(
            "5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n0::/\n",
            "memory/memory.limit_in_bytes",
            "" + 200 * MB,
            "memory/memory.stat",
            "rss 1\ntotal_rss " + 190 * MB);

    assertThat(limit.bytes()).isEqualTo(200 * MB);
    assertThat(limit.room()).isZero();
  }

  @Test
  void noLimitAndForeignTextLimitNothing() throws IOException {
    assertThat(read("4:memory:/\n", "memory/memory.limit_in_bytes", "9223372036854771712").room())
        .isEqualTo(Long.MAX_VALUE);
    assertThat(read("nonsense\n0::/../..\n").bytes()).isEqualTo(Long.MAX_VALUE);
  }

  @Test
  void aFolderInMemoryHasNoMoreRoomThanTheLimit() throws IOException {
    Path shm = Path.of("/dev/shm");
    assumeTrue(Files.getFileStore(shm).type().equals("tmpfs"));
    MemoryLimit limit = read("0::/\n", "memory.max", "" + 65 * MB);

    assertThat(new SegmentFolder(shm).free(limit)).isEqualTo(MB);
    assertThat(new SegmentFolder(shm).remedy(limit)).contains("memory limit of 65 MB", "--mem");
  }
}
