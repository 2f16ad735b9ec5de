package io.bcl4j.launcher;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The jars that ranks run with, below the folder that {@code bin/bcl} names.
 *
 * <pre>
 *   lib/*.jar        the library, and the launcher with the ranks' main class
 *   lib/tools/*.jar  the applications and the argument parser, which users' programs do not see
 * </pre>
 *
 * <p>Without that folder, ranks get the launcher's own class path.
 */
final class Installation {
  private static final String FOLDER = "bcl.launcher.lib";

  private Installation() {}

  static List<String> library() {
    String lib = System.getProperty(FOLDER);
    return lib == null ? expand(System.getProperty("java.class.path")) : jarsIn(new File(lib));
  }

  static List<String> tools() {
    String lib = System.getProperty(FOLDER);
    return lib == null ? List.of() : jarsIn(new File(lib, "tools"));
  }

  /** Splits a class path, and replaces {@code folder/*} by its jars as {@code java} does. */
  static List<String> expand(String classPath) {
    List<String> entries = new ArrayList<>();
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      if (entry.equals("*") || entry.endsWith("/*")) {
        entries.addAll(jarsIn(new File(entry.substring(0, entry.length() - 1) + ".")));
      } else {
        entries.add(entry.isEmpty() ? "." : entry);
      }
    }
    return entries;
  }

  /** Sorted, since an archive of classes fits only the order that it was made with. */
  private static List<String> jarsIn(File folder) {
    List<String> jars = new ArrayList<>();
    String[] names = folder.list();
    if (names != null) {
      Arrays.sort(names);
      for (String name : names) {
        if (name.endsWith(".jar") || name.endsWith(".JAR")) {
          jars.add(new File(folder, name).getPath());
        }
      }
    }
    return jars;
  }
}
