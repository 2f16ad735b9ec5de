package io.bcl4j.examples.kmer;

import io.bcl4j.serialization.Hashes;
import java.util.Arrays;

/**
 * Up to 63 bases, at two bits each: A, C, G and T are 0 to 3, and the last base is lowest. So
 * k-mers sort like their text, and the complement of a base is {@code 3 - base}.
 *
 * @param high the bases before the last 32
 * @param low the last 32 bases
 */
public record Kmer(long high, long low) {
  /** The longest k-mer. */
  public static final int MAX_K = 63;

  /** The longest k-mer that fits in one {@code long}. */
  public static final int MAX_SHORT_K = 32;

  private static final String LETTERS = "ACGT";
  private static final byte[] BASES = new byte[256];

  static {
    Arrays.fill(BASES, (byte) -1);
    for (byte base = 0; base < LETTERS.length(); base++) {
      BASES[LETTERS.charAt(base)] = base;
      BASES[Character.toLowerCase(LETTERS.charAt(base))] = base;
    }
  }

  /** Returns a hash of the two halves that is the same on every rank. */
  public static long hash(long high, long low) {
    return Hashes.hash(high == 0 ? low : Hashes.hash(high) + low);
  }

  /** Returns the base that a letter stands for, or -1. */
  public static int baseOf(byte letter) {
    return BASES[letter & 0xFF];
  }

  /** Writes the k letters of a k-mer at the start of {@code text}. */
  static void spell(long high, long low, int k, byte[] text) {
    for (int i = 0; i < k; i++) {
      int after = k - 1 - i;
      long word = after < MAX_SHORT_K ? low : high;
      text[i] = (byte) LETTERS.charAt((int) (word >>> (2 * (after % MAX_SHORT_K))) & 3);
    }
  }
}
