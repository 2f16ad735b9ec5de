package io.bcl4j.bench.harness;

/** The random keys that all maps are measured with. */
public final class Keys {
  private Keys() {}

  /** Returns a rank's key with that number. No two are equal, and it touches no memory. */
  public static long of(int rank, long number) {
    long key = ((long) rank << 40 | number) * 0x9E3779B97F4A7C15L;
    return key ^ key >>> 32;
  }
}
