package io.bcl4j.bench.harness;

/** A group of figures that are measured side by side, and the ratios between them. */
public interface Benchmark {
  /** Returns the name by which users pick it. */
  String name();

  /** Measures, checks the results of what it measured, and reports to the session. */
  void run(Session session) throws Exception;
}
