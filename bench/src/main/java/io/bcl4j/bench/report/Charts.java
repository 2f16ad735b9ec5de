package io.bcl4j.bench.report;

import io.bcl4j.bench.harness.Figure;
import io.bcl4j.bench.operations.Family;
import io.bcl4j.bench.operations.OperationsBenchmark;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Paint;
import java.io.IOException;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.NumberFormat;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.AxisLocation;
import org.jfree.chart.axis.CategoryAxis;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.labels.ItemLabelAnchor;
import org.jfree.chart.labels.ItemLabelPosition;
import org.jfree.chart.labels.StandardCategoryItemLabelGenerator;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.plot.ValueMarker;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.CategoryItemRenderer;
import org.jfree.chart.renderer.category.LineAndShapeRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.chart.title.TextTitle;
import org.jfree.chart.ui.TextAnchor;
import org.jfree.data.category.CategoryDataset;
import org.jfree.data.category.DefaultCategoryDataset;

/** Draws a report: our speed against the peers', and each family of operations by backend. */
final class Charts {
  private static final int WIDTH = 900;
  private static final int MARGINS = 140;
  private static final int ROW = 26;
  private static final Font TEXT = new Font(Font.SANS_SERIF, Font.PLAIN, 13);

  /** Okabe and Ito's, which the colour-blind can tell apart. There is one for each backend. */
  private static final List<Color> COLOURS =
      IntStream.of(0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000)
          .mapToObj(Color::new)
          .toList();

  private Charts() {}

  static void draw(Report report, Path folder) throws IOException {
    List<Figure> speedUps =
        report.sections().stream().flatMap(section -> section.speedUps().stream()).toList();
    if (!speedUps.isEmpty()) {
      save(
          peers(speedUps),
          "bcl4j's speed as a multiple of each peer's",
          report,
          folder.resolve("peers.png"));
    }
    for (Family family : Family.values()) {
      CategoryDataset rates = rates(report, family);
      if (rates.getColumnCount() > 0) {
        Path file = folder.resolve(family.name().toLowerCase(Locale.ROOT) + ".png");
        save(backends(rates), family.title(), report, file);
      }
    }
  }

  private static CategoryPlot peers(List<Figure> speedUps) {
    DefaultCategoryDataset data = new DefaultCategoryDataset();
    speedUps.stream()
        .sorted(Comparator.comparingDouble(Figure::median).reversed())
        .forEach(figure -> data.addValue(figure.median(), "", figure.name()));
    BarRenderer bars = new WinsAndLosses(data);
    bars.setBase(1);
    bars.setBarPainter(new StandardBarPainter());
    bars.setShadowVisible(false);
    bars.setDefaultItemLabelGenerator(
        new StandardCategoryItemLabelGenerator("{2}×", format("0.0")));
    bars.setDefaultItemLabelFont(TEXT);
    bars.setDefaultItemLabelsVisible(true);
    bars.setDefaultPositiveItemLabelPosition(
        new ItemLabelPosition(ItemLabelAnchor.OUTSIDE3, TextAnchor.CENTER_LEFT));
    bars.setDefaultNegativeItemLabelPosition(
        new ItemLabelPosition(ItemLabelAnchor.OUTSIDE9, TextAnchor.CENTER_RIGHT));
    CategoryPlot plot = plot(data, bars, "Median ratio; left of 1, the peer is faster", 2);
    plot.addRangeMarker(new ValueMarker(1, Color.BLACK, new BasicStroke(1)));
    plot.getRangeAxis().setLowerMargin(0.15);
    plot.getRangeAxis().setUpperMargin(0.1);
    return plot;
  }

  private static final class WinsAndLosses extends BarRenderer {
    private static final long serialVersionUID = 1;

    private final DefaultCategoryDataset data;

    WinsAndLosses(DefaultCategoryDataset data) {
      this.data = data;
    }

    @Override
    public Paint getItemPaint(int row, int column) {
      return COLOURS.get(data.getValue(row, column).doubleValue() >= 1 ? 0 : 1);
    }
  }

  private static CategoryDataset rates(Report report, Family family) {
    DefaultCategoryDataset data = new DefaultCategoryDataset();
    report.sections().stream()
        .filter(section -> section.benchmark().equals(OperationsBenchmark.NAME))
        .flatMap(section -> section.figures().stream())
        .filter(figure -> figure.unit().equals(OperationsBenchmark.RATE))
        .forEach(
            figure -> {
              String[] parts = figure.name().split(": ", 3);
              if (parts[1].equals(family.title())) {
                data.addValue(figure.median(), parts[0], parts[2]);
              }
            });
    return data;
  }

  private static CategoryPlot backends(CategoryDataset rates) {
    LineAndShapeRenderer dots = new LineAndShapeRenderer(false, true);
    for (int series = 0; series < rates.getRowCount(); series++) {
      dots.setSeriesPaint(series, COLOURS.get(series));
    }
    CategoryPlot plot =
        plot(rates, dots, "Calls in a second by one of two ranks; more is better", 10);
    plot.setDomainGridlinesVisible(true);
    plot.setDomainGridlinePaint(Color.LIGHT_GRAY);
    return plot;
  }

  private static CategoryPlot plot(
      CategoryDataset data, CategoryItemRenderer renderer, String label, int base) {
    CategoryAxis names = new CategoryAxis();
    names.setTickLabelFont(TEXT);
    names.setMaximumCategoryLabelWidthRatio(0.5f);
    names.setLowerMargin(0.01);
    names.setUpperMargin(0.01);
    LogAxis values = new LogAxis(label);
    values.setBase(base);
    values.setTickUnit(new NumberTickUnit(1));
    values.setNumberFormatOverride(
        base == 10
            ? NumberFormat.getCompactNumberInstance(Locale.US, NumberFormat.Style.SHORT)
            : format("0.###"));
    values.setMinorTickMarksVisible(false);
    values.setLabelFont(TEXT);
    values.setTickLabelFont(TEXT);
    CategoryPlot plot = new CategoryPlot(data, names, values, renderer);
    plot.setOrientation(PlotOrientation.HORIZONTAL);
    plot.setRangeAxisLocation(AxisLocation.BOTTOM_OR_RIGHT);
    plot.setRangeGridlinePaint(Color.LIGHT_GRAY);
    plot.setOutlineVisible(false);
    return plot;
  }

  private static DecimalFormat format(String pattern) {
    return new DecimalFormat(pattern, DecimalFormatSymbols.getInstance(Locale.ROOT));
  }

  private static void save(CategoryPlot plot, String title, Report report, Path file)
      throws IOException {
    CategoryDataset data = plot.getDataset();
    boolean legend = plot.getRenderer() instanceof LineAndShapeRenderer;
    JFreeChart chart = new JFreeChart(title, TEXT.deriveFont(Font.BOLD, 17), plot, legend);
    chart.addSubtitle(new TextTitle(report.machine() + "; " + report.mode() + " mode", TEXT));
    chart.setBackgroundPaint(Color.WHITE);
    ChartUtils.saveChartAsPNG(file.toFile(), chart, WIDTH, MARGINS + ROW * data.getColumnCount());
  }
}
