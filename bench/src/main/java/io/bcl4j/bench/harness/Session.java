package io.bcl4j.bench.harness;

import io.bcl4j.launcher.job.LocalJob;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One run of some benchmarks, and all that it has measured. */
public final class Session {
  private static final Duration LONGEST_JOB = Duration.ofMinutes(15);

  private final boolean quick;
  private final Map<String, Figure> figures = new LinkedHashMap<>();
  private final List<Target> targets = new ArrayList<>();

  public Session(boolean quick) {
    this.quick = quick;
  }

  /** Returns whether to take fewer samples. */
  public boolean quick() {
    return quick;
  }

  /** Adds a sample to the figure of that name. */
  public void add(String name, String unit, double sample) {
    List<Double> samples = new ArrayList<>(List.of(sample));
    Figure old = figures.get(name);
    if (old != null) {
      samples.addAll(old.samples());
    }
    figures.put(name, new Figure(name, unit, samples));
  }

  /** Runs a job, and adds what it reports through {@link Samples}, with a prefix to each name. */
  public void job(String prefix, LocalJob job) {
    LocalJob.Result result = job.timeout(LONGEST_JOB).run();
    if (result.exitCode() != 0) {
      throw new IllegalStateException("a benchmark's job failed:\n" + result.err());
    }
    for (String line : result.out().lines().filter(l -> l.startsWith(Samples.PREFIX)).toList()) {
      String[] fields = line.split("\t", -1);
      add(prefix + fields[1], fields[2], Double.parseDouble(fields[3]));
    }
  }

  /** Returns a figure's median. */
  public double median(String name) {
    Figure figure = figures.get(name);
    if (figure == null) {
      throw new IllegalArgumentException("nothing has measured '" + name + "'");
    }
    return figure.median();
  }

  /** Notes that one figure should be at most {@code bound} times another. */
  public void atMost(String name, double bound, String base) {
    targets.add(new Target(name + " / " + base, median(name) / median(base), bound, true));
  }

  /** Notes that one figure should be at least {@code bound} times another. */
  public void atLeast(String name, double bound, String base) {
    targets.add(new Target(name + " / " + base, median(name) / median(base), bound, false));
  }

  /** Notes that a figure should be at most {@code bound}. */
  public void atMost(String name, double bound) {
    targets.add(new Target(name, median(name), bound, true));
  }

  public List<Figure> figures() {
    return List.copyOf(figures.values());
  }

  public List<Target> targets() {
    return List.copyOf(targets);
  }
}
