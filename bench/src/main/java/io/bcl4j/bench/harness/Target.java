package io.bcl4j.bench.harness;

/** A measured value, mostly a ratio of medians, and the bound that it should keep. */
public record Target(String name, double measured, double bound, boolean atMost) {
  public boolean met() {
    return atMost ? measured <= bound : measured >= bound;
  }
}
