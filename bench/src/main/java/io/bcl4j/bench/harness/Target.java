package io.bcl4j.bench.harness;

/** A figure, mostly a ratio, and the bound that its median should keep. */
public record Target(Figure measured, double bound, boolean atMost) {
  public boolean met() {
    return atMost ? measured.median() <= bound : measured.median() >= bound;
  }
}
