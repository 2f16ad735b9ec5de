package io.bcl4j.bench.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** What a reader of the figures should know of the machine. */
public final class Machine {
  /** In the first line of {@code /proc/stat}, in hundredths of a second. */
  private static final int STEAL_FIELD = 8;

  private Machine() {}

  /** Returns the processor, the system and the JDK. */
  public static String describe() {
    return "%s, %s cores, %s %s, JDK %s"
        .formatted(
            line("/proc/cpuinfo", "model name")
                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                .orElse(System.getProperty("os.arch")),
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("os.name"),
            System.getProperty("os.version"),
            Runtime.version());
  }

  /** Returns for how long so far a hypervisor has given an average core to other guests. */
  public static double stolenSeconds() {
    return line("/proc/stat", "cpu ")
            .map(line -> Long.parseLong(line.split(" +", -1)[STEAL_FIELD]) / 100.0)
            .orElse(0.0)
        / Runtime.getRuntime().availableProcessors();
  }

  private static Optional<String> line(String file, String start) {
    try (Stream<String> lines = Files.lines(Path.of(file))) {
      return lines.filter(line -> line.startsWith(start)).findFirst();
    } catch (IOException notLinux) {
      return Optional.empty();
    }
  }
}
