package io.bcl4j.numeric.kernel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * A fused multiply-add where the CPU has one. Elsewhere {@link Math#fma} is thousands of times
 * slower.
 */
final class Fused {
  private static final boolean IN_HARDWARE = isInHardware();

  private Fused() {}

  private static boolean isInHardware() {
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"), ISO_8859_1)) {
      return System.getProperty("os.arch").equals("aarch64")
          || lines.anyMatch(line -> line.contains(" fma "));
    } catch (IOException | UncheckedIOException _) {
      return false;
    }
  }

  /** Returns a times b, plus c. */
  static double add(double a, double b, double c) {
    return IN_HARDWARE ? Math.fma(a, b, c) : a * b + c;
  }
}
