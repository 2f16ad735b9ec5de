package io.bcl4j.bench.harness;

import java.io.IOException;
import java.util.Set;

/** A group of figures that are measured side by side, and the ratios between them. */
public interface Benchmark {
  /** Returns the name by which users pick it. */
  String name();

  /** Returns what it measures, in a line. */
  String summary();

  /** Returns the backends that it measures. It runs if the user has picked any of them. */
  default Set<Way> ways() {
    return Set.of(Way.SHM);
  }

  /**
   * Measures, checks the results of what it measured, and reports to the session.
   *
   * @throws MissingException if this machine lacks a peer or its data
   */
  void run(Session session) throws IOException, InterruptedException;
}
