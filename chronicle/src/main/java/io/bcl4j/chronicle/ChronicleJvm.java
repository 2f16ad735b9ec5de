package io.bcl4j.chronicle;

import java.util.ArrayList;
import java.util.List;
import net.openhft.chronicle.map.ChronicleMap;

/** What Chronicle Map needs of the JVM. Without it, its classes fail for good as they load. */
final class ChronicleJvm {
  private static final List<String> OPENED =
      List.of("java.io", "java.lang", "java.lang.reflect", "java.util");
  private static final List<String> EXPORTED = List.of("jdk.internal.ref", "sun.nio.ch");
  private static final String COMPILER_FILES = "com.sun.tools.javac.file";

  private ChronicleJvm() {}

  /** Checks the flags, and turns usage reports and the banner off unless the user has chosen. */
  static void prepare() {
    List<String> missing = missingFlags();
    if (!missing.isEmpty()) {
      throw new IllegalStateException(
          "its JVM lacks these flags (give each to bcl run after -J): "
              + String.join(" ", missing));
    }
    System.getProperties().putIfAbsent("chronicle.analytics.disable", "true");
    System.getProperties().putIfAbsent("chronicle.announcer.disable", "true");
  }

  private static List<String> missingFlags() {
    Module chronicle = ChronicleMap.class.getModule();
    Module base = Object.class.getModule();
    Module compiler =
        ModuleLayer.boot()
            .findModule("jdk.compiler")
            .orElseThrow(
                () -> new IllegalStateException("it needs a JDK, with the module jdk.compiler"));
    String to = "=" + (chronicle.isNamed() ? chronicle.getName() : "ALL-UNNAMED");
    List<String> missing = new ArrayList<>();
    for (String name : OPENED) {
      if (!base.isOpen(name, chronicle)) {
        missing.add("--add-opens=java.base/" + name + to);
      }
    }
    for (String name : EXPORTED) {
      if (!base.isExported(name, chronicle)) {
        missing.add("--add-exports=java.base/" + name + to);
      }
    }
    if (!compiler.isExported(COMPILER_FILES, chronicle)) {
      missing.add("--add-exports=jdk.compiler/" + COMPILER_FILES + to);
    }
    return missing;
  }
}
