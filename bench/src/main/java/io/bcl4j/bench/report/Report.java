package io.bcl4j.bench.report;

import io.bcl4j.bench.harness.Figure;
import io.bcl4j.bench.harness.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * One run of {@code bcl bench}.
 *
 * @param mode {@code quick} or {@code full}
 * @param machine the processor, the system and the JDK
 */
public record Report(String mode, String machine, List<Section> sections) {
  /**
   * What one benchmark has measured.
   *
   * @param problem why it stopped early, or empty
   */
  public record Section(
      String benchmark,
      String summary,
      List<Figure> figures,
      List<Target> targets,
      List<Figure> speedUps,
      String problem) {}

  /** Describes the machine that this runs on. */
  public static String thisMachine() {
    return "%s, %s cores, %s %s, JDK %s"
        .formatted(
            processor(),
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("os.name"),
            System.getProperty("os.version"),
            Runtime.version());
  }

  private static String processor() {
    String unknown = System.getProperty("os.arch");
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      return lines
          .filter(line -> line.startsWith("model name"))
          .map(line -> line.substring(line.indexOf(':') + 1).strip())
          .findFirst()
          .orElse(unknown);
    } catch (IOException notLinux) {
      return unknown;
    }
  }
}
