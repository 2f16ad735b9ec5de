package io.bcl4j.examples.numeric;

/** The random numbers of the NAS benchmarks: x becomes 5^13 x modulo 2^46. */
final class NasRandom {
  private static final long SEED = 314_159_265;
  private static final long FACTOR = 1_220_703_125;
  private static final long MASK = (1L << 46) - 1;

  private long state = SEED;

  /**
   * Starts after some numbers of the sequence. Products wrap at 2^64, which keeps their low bits.
   */
  NasRandom(long skipped) {
    for (long rest = skipped, power = FACTOR; rest > 0; rest /= 2, power *= power) {
      state *= rest % 2 == 1 ? power : 1;
    }
  }

  /** Returns a number between 0 and 1. */
  double next() {
    state = (state * FACTOR) & MASK;
    return (double) state * 0x1p-46;
  }
}
