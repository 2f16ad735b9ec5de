package io.bcl4j.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.GlobalPointer;
import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class SharedMemoryTest {
  /**
   * Prints, for each file that this rank holds open in the folder, its mode and if it has a name.
   */
  static final class OpenFiles {
    private OpenFiles() {}

    public static void main(String[] args) throws IOException {
      try (Bcl bcl = Bcl.init();
          Stream<Path> open = Files.list(Path.of("/proc/self/fd"))) {
        bcl.barrier();
        for (Path descriptor : open.toList()) {
          String target =
              Files.isSymbolicLink(descriptor) ? Files.readSymbolicLink(descriptor).toString() : "";
          if (target.startsWith(args[0])) {
            String mode = PosixFilePermissions.toString(Files.getPosixFilePermissions(descriptor));
            System.out.println(mode + (target.endsWith("(deleted)") ? " nameless" : " named"));
          }
        }
      }
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void filesArePrivateAndHaveNoNameWhileTheJobRuns(@TempDir Path folder) {
    LocalJob.Result result =
        LocalJob.of(OpenFiles.class)
            .environment("BCL_SHM_DIR", folder.toString())
            .arguments(folder.toString())
            .run();
    assertThat(result.out().lines()).hasSize(4).containsOnly("rw------- nameless");
    assertThat(folder).isEmptyDirectory();
  }

  /** Fills memory that is large enough for huge pages, in two steps, and reads the other rank's. */
  static final class Large {
    private Large() {}

    public static void main(String[] args) {
      try (Bcl bcl = Bcl.init()) {
        for (long words : new long[] {(20 << 17) + 1, (5 << 17) + 3}) {
          List<GlobalPointer<Long>> all = bcl.allAllocate(Codecs.LONG, words);
          MemorySegment own = all.get(bcl.rank()).localSegment(words);
          boolean zeros = own.mismatch(MemorySegment.ofArray(new long[(int) words])) < 0;
          own.fill((byte) -1);
          bcl.barrier();
          GlobalPointer<Long> other = all.get(1 - bcl.rank());
          System.out.println(zeros + " " + other.rget() + " " + other.plus(words - 1).rget());
        }
      }
    }
  }

  /** Linux grants them on tmpfs at most, so the temporary folder is mostly the way back. */
  @Test
  void largeSegmentsWorkWhetherOrNotTheyGetHugePages(@TempDir Path folder) {
    for (LocalJob job :
        List.of(
            LocalJob.of(Large.class),
            LocalJob.of(Large.class).environment("BCL_SHM_DIR", folder.toString()),
            LocalJob.of(Large.class).environment("BCL_HUGE_PAGES", "0"))) {
      assertThat(job.run()).isEqualTo(new LocalJob.Result(0, "true -1 -1\n".repeat(4), ""));
    }
  }

  @Test
  void aMissingFolderIsNamedWithTheRemedy(@TempDir Path folder) {
    String missing = folder.resolve("missing").toString();
    LocalJob.Result result = LocalJob.of(OpenFiles.class).environment("BCL_SHM_DIR", missing).run();
    assertThat(result.exitCode()).isNotZero();
    assertThat(result.err()).contains("cannot map shared memory in " + missing, "BCL_SHM_DIR");
  }

  @Test
  void twoJobsOfEightRanksRunAtOnce() {
    List<CompletableFuture<Void>> jobs =
        Stream.of(1L, 1000L)
            .map(
                step ->
                    CompletableFuture.runAsync(
                        () -> countTogether(step), task -> new Thread(task).start()))
            .toList();
    jobs.forEach(CompletableFuture::join);
  }

  private static void countTogether(long step) {
    Bcl.run(
        8,
        bcl -> {
          long counter = bcl.allAllocate(Codecs.LONG, 1).getFirst().address();
          for (int round = 0; round < 500; round++) {
            bcl.memory().getAndAdd(counter, step);
            bcl.barrier();
          }
          assertThat(bcl.memory().load(counter)).isEqualTo(4000 * step);
        });
  }
}
