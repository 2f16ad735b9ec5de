package io.bcl4j.launcher.rank;

import java.io.File;
import java.util.Optional;
import java.util.stream.Stream;

/** The temporary folder with a compiled source file, which the job's last process removes. */
public final class Scratch {
  /** The system property that tells a rank of the folder. */
  public static final String PROPERTY = "bcl.launcher.scratch";

  /** The system property with the process id of the launcher. */
  public static final String OWNER = "bcl.launcher.pid";

  private Scratch() {}

  /**
   * Is called by a shutdown hook, and removes a folder once all hooks have ended. Until then a
   * program may be saving, and load more of its classes.
   */
  public static void deleteAfterHooks(File file) {
    file.deleteOnExit(); // Those that are named last go first.
    File[] children = file.listFiles();
    if (children != null) {
      Stream.of(children).forEach(Scratch::deleteAfterHooks);
    }
  }

  /** Removes a folder as far as it can. Other processes may be removing it too. */
  private static void delete(File file) {
    File[] children = file.listFiles();
    if (children != null) {
      for (File child : children) {
        delete(child);
      }
    }
    file.delete();
  }

  static void deleteOwnAfterHooks() {
    Optional.ofNullable(System.getProperty(PROPERTY))
        .map(File::new)
        .ifPresent(Scratch::deleteAfterHooks);
  }

  /** Leaves it to a launcher that lives, which may start the job again. */
  static void deleteOwn() {
    String folder = System.getProperty(PROPERTY);
    if (folder != null
        && !ProcessHandle.current()
            .parent()
            .map(ProcessHandle::pid)
            .equals(Optional.ofNullable(Long.getLong(OWNER)))) {
      delete(new File(folder));
    }
  }
}
