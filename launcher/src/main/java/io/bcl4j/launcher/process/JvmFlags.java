package io.bcl4j.launcher.process;

import java.util.ArrayList;
import java.util.List;

/** A rank's JVM flags: defaults for many JVMs on few cores, wherever the user has set nothing. */
final class JvmFlags {
  /** The AOT cache that {@code bin/bcl} has prepared for ranks, if any. */
  private static final String ARCHIVE = "bcl.launcher.rankArchive";

  private static final List<String> VARIABLES =
      List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS");

  private static final List<String> COLLECTORS =
      List.of("SerialGC", "ParallelGC", "G1GC", "UseZGC", "ShenandoahGC", "EpsilonGC");

  private static final List<String> HEAP_SIZES =
      List.of("-Xms", "-Xmx", "-Xmn", "HeapSize", "NewSize", "RAM");

  private static final List<String> LOGS = List.of("-Xlog", "-verbose", "PrintGC");
  private static final List<String> COMPILER_COMMANDS = List.of("CompileCommand");

  /**
   * Other archives, and the options with which the JVM rejects an AOT cache. It would then not fall
   * back to the JDK's own archive either.
   */
  private static final List<String> ARCHIVES =
      List.of("-Xshare", "Archive", "AOT", "--add-", "--patch-module", "-agentlib:jdwp", "UseZGC");

  /** With fewer cores than this to a rank, a collector's own threads only get in the way. */
  private static final int CORES_FOR_G1 = 4;

  private final String given;

  private JvmFlags(List<String> userOptions) {
    StringBuilder all = new StringBuilder(" ").append(String.join(" ", userOptions));
    for (String name : VARIABLES) {
      all.append(' ').append(System.getenv().getOrDefault(name, ""));
    }
    given = all.toString();
  }

  /** Returns our defaults, and after them the user's options. */
  static List<String> around(List<String> userOptions, int ranksOnHost) {
    int cores = Runtime.getRuntime().availableProcessors() / ranksOnHost;
    List<String> flags = new JvmFlags(userOptions).defaults(cores);
    flags.addAll(userOptions);
    return flags;
  }

  private List<String> defaults(int coresPerRank) {
    List<String> flags = new ArrayList<>(List.of("--enable-native-access=ALL-UNNAMED"));
    if (coresPerRank < CORES_FOR_G1 && leavesOpen(COLLECTORS)) {
      flags.add("-XX:+UseSerialGC");
    }
    if (leavesOpen(HEAP_SIZES)) {
      flags.add("-Xms64m"); // The JVM's own choice is a 64th of the host's memory, for each rank.
    }
    if (leavesOpen(COMPILER_COMMANDS)) {
      flags.addAll(CompilerHints.flags());
    }
    if (leavesOpen(LOGS)) {
      // The JVM's warnings would go to standard output, among the results.
      flags.addAll(List.of("-Xlog:disable", "-Xlog:all=warning,cds*=off,aot*=off:stderr"));
      String archive = System.getProperty(ARCHIVE);
      if (archive != null && leavesOpen(ARCHIVES)) {
        flags.add("-XX:AOTCache=" + archive);
      }
    }
    return flags;
  }

  /** A file of options may set anything, so it leaves nothing open. */
  private boolean leavesOpen(List<String> flags) {
    for (String flag : flags) {
      if (given.contains(flag)) {
        return false;
      }
    }
    return !given.contains(" @") && !given.contains("Flags=") && !given.contains("OptionsFile=");
  }
}
