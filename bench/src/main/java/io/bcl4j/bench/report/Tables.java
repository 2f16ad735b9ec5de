package io.bcl4j.bench.report;

import io.bcl4j.bench.harness.Figure;
import io.bcl4j.bench.harness.Target;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A report as Markdown. */
public final class Tables {
  private Tables() {}

  /** Returns what comes before the sections. */
  public static String heading(Report report) {
    String caveat =
        report.mode().equals("full")
            ? ""
            : "The quick mode has smaller sizes and little warm-up. Judge targets with --full.\n";
    return "# bcl bench, %s mode\n\n%s. Each cell has a median and, in brackets, the range.\n%s"
        .formatted(report.mode(), report.machine(), caveat);
  }

  /** Returns a benchmark's figures, with a column for each unit, and then its targets. */
  public static String of(Report.Section section) {
    StringBuilder text = new StringBuilder("\n## " + section.benchmark() + "\n\n");
    text.append(
        "%s. It took %s s, of which a hypervisor stole %s%%.\n"
            .formatted(
                section.summary(),
                Math.round(section.seconds()),
                Math.round(100 * section.stolenSeconds() / section.seconds())));
    if (!section.problem().isEmpty()) {
      text.append("\nNot finished: ")
          .append(section.problem().lines().findFirst().orElse(""))
          .append('\n');
    }
    if (!section.figures().isEmpty()) {
      text.append(figures(section.figures()));
    }
    if (!section.targets().isEmpty()) {
      text.append("\n| Target | Measured | Bound | |\n|---|--:|--:|---|\n");
      section.targets().forEach(target -> text.append(row(target)));
    }
    return text.toString();
  }

  private static String figures(List<Figure> figures) {
    List<String> units = figures.stream().map(Figure::unit).distinct().toList();
    Map<String, List<Figure>> rows = new LinkedHashMap<>();
    figures.forEach(each -> rows.computeIfAbsent(each.name(), _ -> new ArrayList<>()).add(each));
    StringBuilder text = new StringBuilder("\n| | " + String.join(" | ", units) + " | Samples |\n");
    text.append("|---|").append("--:|".repeat(units.size() + 1)).append('\n');
    rows.forEach(
        (name, row) -> {
          text.append("| ").append(literal(name));
          for (String unit : units) {
            text.append(" | ");
            row.stream().filter(f -> f.unit().equals(unit)).forEach(f -> text.append(cell(f)));
          }
          text.append(" | ").append(row.getFirst().samples().size()).append(" |\n");
        });
    return text.toString();
  }

  private static String row(Target target) {
    return "| %s | %s | %s %s | %s |\n"
        .formatted(
            literal(target.measured().name()),
            cell(target.measured()),
            target.atMost() ? "at most" : "at least",
            number(target.bound()),
            target.met() ? "met" : "missed");
  }

  /** Keeps the angle brackets of a generic type from being read as a tag. */
  private static String literal(String name) {
    return name.replaceAll("\\w+<[^>]*>", "`$0`");
  }

  private static String cell(Figure figure) {
    String least = number(figure.least());
    String most = number(figure.most());
    return number(figure.median()) + (least.equals(most) ? "" : " (" + least + "–" + most + ")");
  }

  /** Returns three significant digits, and at most three after the point. */
  static String number(double value) {
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(3)).setScale(3, RoundingMode.HALF_UP);
    return new DecimalFormat("#,##0.###", DecimalFormatSymbols.getInstance(Locale.ROOT))
        .format(rounded);
  }
}
