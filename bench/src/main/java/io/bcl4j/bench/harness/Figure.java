package io.bcl4j.bench.harness;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Repeated measurements of one thing.
 *
 * @param name what was measured: a row of a table
 * @param unit what of it: a column
 * @param samples in the order in which they were taken
 */
public record Figure(String name, String unit, List<Double> samples) {
  public Figure {
    samples = List.copyOf(samples);
  }

  public double median() {
    List<Double> sorted = samples.stream().sorted().toList();
    return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
  }

  public double least() {
    return Collections.min(samples);
  }

  public double most() {
    return Collections.max(samples);
  }

  /**
   * Returns this figure as a multiple of another. Samples that were taken in turns are divided pair
   * by pair, which cancels the machine's slow spells; else each is divided by the other's median.
   */
  public Figure over(Figure base) {
    boolean inTurns = samples.size() == base.samples.size();
    List<Double> ratios =
        IntStream.range(0, samples.size())
            .mapToObj(i -> samples.get(i) / (inTurns ? base.samples.get(i) : base.median()))
            .toList();
    return new Figure(name + " / " + base.name, "times", ratios);
  }
}
