package io.bcl4j.bench.report;

import io.bcl4j.bench.harness.Figure;
import io.bcl4j.bench.harness.Target;
import java.util.List;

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
   * @param stolenSeconds for how many of its seconds the cores were with other guests
   * @param problem why it stopped early, or empty
   */
  public record Section(
      String benchmark,
      String summary,
      List<Figure> figures,
      List<Target> targets,
      List<Figure> speedUps,
      double seconds,
      double stolenSeconds,
      String problem) {}
}
