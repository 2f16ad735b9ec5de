package io.bcl4j.launcher.rank;

import java.io.File;

/** The temporary folder with a compiled source file, which the job's last process removes. */
public final class Scratch {
  /** The system property that tells a rank of the folder. */
  public static final String PROPERTY = "bcl.launcher.scratch";

  private Scratch() {}

  /** Removes a folder as far as it can. Other processes may be removing it too. */
  public static void delete(File file) {
    File[] children = file.listFiles();
    if (children != null) {
      for (File child : children) {
        delete(child);
      }
    }
    file.delete();
  }

  static void deleteOwn() {
    String folder = System.getProperty(PROPERTY);
    if (folder != null) {
      delete(new File(folder));
    }
  }
}
