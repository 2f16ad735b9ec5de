package io.bcl4j.bench.harness;

import java.util.List;

/** Repeated measurements of one thing. */
public record Figure(String name, String unit, List<Double> samples) {
  public Figure {
    samples = samples.stream().sorted().toList();
  }

  public double median() {
    return (samples.get((samples.size() - 1) / 2) + samples.get(samples.size() / 2)) / 2;
  }
}
