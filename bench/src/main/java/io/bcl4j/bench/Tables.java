package io.bcl4j.bench;

import io.bcl4j.bench.harness.Figure;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Target;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** Prints a session as Markdown tables. */
final class Tables {
  private Tables() {}

  static void print(Session session, PrintStream out) {
    out.println("| Figure | Median | Range | Samples |\n|---|--:|--:|--:|");
    for (Figure figure : session.figures()) {
      out.printf(
          "| %s | %s %s | %s–%s | %d |%n",
          figure.name(),
          number(figure.median()),
          figure.unit(),
          number(figure.samples().getFirst()),
          number(figure.samples().getLast()),
          figure.samples().size());
    }
    out.println("\n| Target | Measured | Bound | |\n|---|--:|--:|---|");
    for (Target target : session.targets()) {
      out.printf(
          "| %s | %s | %s %s | %s |%n",
          target.name(),
          number(target.measured()),
          target.atMost() ? "at most" : "at least",
          number(target.bound()),
          target.met() ? "met" : "missed");
    }
  }

  /** Returns three significant digits, and at most two after the point. */
  static String number(double value) {
    return BigDecimal.valueOf(value)
        .round(new MathContext(3))
        .setScale(2, RoundingMode.HALF_UP)
        .stripTrailingZeros()
        .toPlainString();
  }
}
