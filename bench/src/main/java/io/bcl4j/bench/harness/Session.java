package io.bcl4j.bench.harness;

import io.bcl4j.launcher.job.LocalJob;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One run of one benchmark, and all that it has measured. */
public final class Session {
  private static final Duration LONGEST_JOB = Duration.ofMinutes(15);

  private record Key(String name, String unit) {}

  private final boolean quick;
  private final Set<Way> ways;
  private final Map<Key, List<Double>> samples = new LinkedHashMap<>();
  private final List<Target> targets = new ArrayList<>();
  private final List<Figure> speedUps = new ArrayList<>();

  public Session(boolean quick, Set<Way> ways) {
    this.quick = quick;
    this.ways = Set.copyOf(ways);
  }

  /** Returns the first in the quick mode, and the second in the full one. */
  public int choose(int inQuick, int inFull) {
    return quick ? inQuick : inFull;
  }

  /** Returns those of some ways that the user has picked. */
  public List<Way> picked(Way... offered) {
    return Arrays.stream(offered).filter(ways::contains).toList();
  }

  /** Adds a sample to a figure. */
  public void add(String name, String unit, double sample) {
    samples.computeIfAbsent(new Key(name, unit), _ -> new ArrayList<>()).add(sample);
  }

  /** Runs a job, and adds what it reports through {@link Samples}, with a prefix to each name. */
  public void job(String prefix, LocalJob job, Object... arguments) throws IOException {
    Arrays.stream(arguments).forEach(argument -> job.arguments(argument.toString()));
    LocalJob.Result result = job.timeout(LONGEST_JOB).run();
    if (result.exitCode() != 0) {
      throw new IOException("its job failed:\n" + result.err());
    }
    collect(prefix, result.out());
  }

  /** Adds the samples in a program's output. */
  public void collect(String prefix, String output) {
    for (String line : output.lines().filter(l -> l.startsWith(Samples.PREFIX)).toList()) {
      String[] fields = line.split("\t", -1);
      add(prefix + fields[1], fields[2], Double.parseDouble(fields[3]));
    }
  }

  /** Returns the figure that was first reported for a name, which is mostly its time. */
  public Figure figure(String name) {
    return figures().stream()
        .filter(figure -> figure.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("nothing has measured '" + name + "'"));
  }

  /** Returns the figure for a name in a unit. */
  public Figure figure(String name, String unit) {
    return new Figure(
        name + ", " + unit, unit, samples.getOrDefault(new Key(name, unit), List.of(Double.NaN)));
  }

  /** Notes that one figure should be at most {@code bound} times another. */
  public void atMost(String name, double bound, String base) {
    targets.add(new Target(figure(name).over(figure(base)), bound, true));
  }

  /** Notes that one figure should be at least {@code bound} times another. */
  public void atLeast(String name, double bound, String base) {
    targets.add(new Target(figure(name).over(figure(base)), bound, false));
  }

  /** Notes that a figure should be at most {@code bound} of a unit. */
  public void atMost(String name, String unit, double bound) {
    targets.add(new Target(figure(name, unit), bound, true));
  }

  /** Notes how many times as fast as a peer we are, for the chart of the peers. */
  public void speedUp(String label, String ours, String theirs) {
    speedUps.add(new Figure(label, "times", figure(theirs).over(figure(ours)).samples()));
  }

  /** Notes a speed-up, and the target for it. */
  public void speedUp(String label, String ours, String theirs, double target) {
    speedUp(label, ours, theirs);
    atLeast(theirs, target, ours);
  }

  public List<Figure> figures() {
    return samples.entrySet().stream()
        .map(each -> new Figure(each.getKey().name(), each.getKey().unit(), each.getValue()))
        .toList();
  }

  public List<Target> targets() {
    return List.copyOf(targets);
  }

  public List<Figure> speedUps() {
    return List.copyOf(speedUps);
  }
}
