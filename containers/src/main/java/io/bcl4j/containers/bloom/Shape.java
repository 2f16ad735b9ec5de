package io.bcl4j.containers.bloom;

import io.bcl4j.serialization.Hashes;

/**
 * The size of a blocked Bloom filter, and where an item's bits are in it. All of an item's bits lie
 * in one 64-bit word. Neither depends on the number of ranks.
 *
 * <p>Words fill unevenly, and the full ones give most of the false positives, so the textbook
 * formula is far too kind to such a filter. {@link #falsePositiveRate} is exact for it.
 *
 * @param words the number of words
 * @param probes how many bits, not necessarily different, an item sets
 * @param factor what the hash is multiplied by before it picks a word
 */
public record Shape(long words, int probes, long factor) {
  /**
   * Makes the word independent of the rank that owns the item in a map. It is odd, and part of the
   * checkpoint format. Filters of release 0.1 have the factor 1, and keep it when they are loaded.
   */
  public static final long FACTOR = 0xD6E8_FEB8_6659_FD93L;

  /** What a checkpoint calls the hash with that factor. */
  public static final String MULTIPLIED_HASH = Hashes.name() + " multiplied";

  /** Below this rate, words would have to stay almost empty. */
  public static final double LOWEST_RATE = 1e-9;

  /** The most bits that an item sets. */
  public static final int MOST_PROBES = 20;

  private static final int PROBES_PER_HASH = 10;
  private static final int BITS_PER_PROBE = 6;

  /** Returns the smallest filter that keeps a rate with that many items in it. */
  public static Shape of(long items, double rate) {
    double bestLoad = 0;
    int bestProbes = 1;
    for (int probes = 1; probes <= MOST_PROBES; probes++) {
      double low = 0;
      double high = 4096;
      for (int step = 0; step < 48; step++) {
        double load = (low + high) / 2;
        if (falsePositiveRate(load, probes) <= rate) {
          low = load;
        } else {
          high = load;
        }
      }
      if (low > bestLoad) {
        bestLoad = low;
        bestProbes = probes;
      }
    }
    return new Shape(Math.max((long) Math.ceil(items / bestLoad), 1), bestProbes, FACTOR);
  }

  /**
   * Returns the chance that a new item's bits are all set, at {@code load} items to a word. The
   * items in a word are Poisson distributed, so i given bits are all clear with chance exp(-load (1
   * - (1 - i/64)^probes)); inclusion and exclusion over an item's different bits does the rest.
   * StrictMath makes all ranks agree.
   */
  static double falsePositiveRate(double load, int probes) {
    double[] allClear = new double[probes + 1];
    for (int i = 0; i <= probes; i++) {
      allClear[i] = StrictMath.exp(-load * (1 - StrictMath.pow(1 - i / 64.0, probes)));
    }
    double[] different = differentBits(probes);
    double rate = 0;
    for (int bits = 1; bits <= probes; bits++) {
      double ways = 1;
      for (int i = 0; i <= bits; i++) {
        rate += different[bits] * ways * allClear[i];
        ways *= (i - bits) / (i + 1.0);
      }
    }
    return rate;
  }

  /** Returns, for each number, the chance that the probes hit that many different bits. */
  private static double[] differentBits(int probes) {
    double[] chance = new double[probes + 1];
    chance[0] = 1;
    for (int probe = 0; probe < probes; probe++) {
      for (int bits = probe + 1; bits > 0; bits--) {
        chance[bits] = chance[bits] * bits / 64 + chance[bits - 1] * (65 - bits) / 64;
      }
      chance[0] = 0;
    }
    return chance;
  }

  /** Returns the word of an item with this hash. */
  public long word(long hash) {
    return Math.unsignedMultiplyHigh(hash * factor, words);
  }

  /**
   * Returns its bits there: each 6 low bits of the hash's hash pick one, then of that one's hash.
   */
  public long mask(long hash) {
    long mask = 0;
    long random = hash;
    for (int done = 0; done < probes; done += PROBES_PER_HASH) {
      random = Hashes.hash(random);
      for (int i = Math.min(probes - done, PROBES_PER_HASH) - 1; i >= 0; i--) {
        mask |= 1L << (random >>> (i * BITS_PER_PROBE));
      }
    }
    return mask;
  }
}
