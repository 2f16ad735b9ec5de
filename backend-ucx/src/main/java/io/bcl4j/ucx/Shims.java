package io.bcl4j.ucx;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * JUCX unpacks its native library into a temporary folder, and removes it only at an orderly exit.
 */
final class Shims {
  private static final String NAME = "libjucx_amd64.so";
  private static final String FOLDER = "jucx\\d+";

  /** Far longer than a living process takes from unpacking the library to loading it. */
  private static final Duration LOADING = Duration.ofSeconds(1);

  /** The ranks of a job do not all start in the same second. */
  private static final Duration HEAD_START = Duration.ofSeconds(30);

  private Shims() {}

  /** Removes this process's copy, which has been loaded. */
  static void removeOwn() {
    try (Stream<String> mappings = Files.lines(Path.of("/proc/self/maps"), ISO_8859_1)) {
      mappings
          .filter(line -> line.matches(".*/" + FOLDER + "/" + NAME))
          .findFirst()
          .ifPresent(line -> remove(new File(line.substring(line.indexOf('/'))).getParentFile()));
    } catch (IOException | IllegalArgumentException e) {
      // Then it is left to JUCX.
    }
  }

  /**
   * After a start that failed, removes the copies of ranks that were killed while they loaded
   * theirs. A living process that has loaded its copy does not miss the file.
   */
  static void removeOrphans() {
    long since =
        ProcessHandle.current()
            .info()
            .startInstant()
            .orElseGet(Instant::now)
            .minus(HEAD_START)
            .toEpochMilli();
    File[] found =
        new File(System.getProperty("java.io.tmpdir"))
            .listFiles(file -> file.getName().matches(FOLDER) && file.lastModified() >= since);
    if (found == null || found.length == 0) {
      return;
    }
    try {
      Thread.sleep(LOADING);
      List.of(found).forEach(Shims::remove);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static void remove(File folder) {
    if (!Files.isSymbolicLink(folder.toPath())) {
      boolean _ = new File(folder, NAME).delete();
      boolean _ = folder.delete();
    }
  }
}
