package io.bcl4j.examples.kmer;

import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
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
  private static final long LOW_BITS = 0x5555_5555_5555_5555L;
  private static final byte[] BASES = new byte[256];

  /** The letters of each four bases, the first in the lowest byte. */
  private static final int[] QUARTETS = new int[256];

  static {
    Arrays.fill(BASES, (byte) -1);
    for (byte base = 0; base < LETTERS.length(); base++) {
      BASES[LETTERS.charAt(base)] = base;
      BASES[Character.toLowerCase(LETTERS.charAt(base))] = base;
    }
    for (int four = 0; four < QUARTETS.length; four++) {
      for (int i = 0; i < Integer.BYTES; i++) {
        QUARTETS[four] = QUARTETS[four] << Byte.SIZE | LETTERS.charAt(four >> (2 * i) & 3);
      }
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

  /** Returns what the other strand reads for 32 bases. */
  public static long reverseComplement(long word) {
    long bits = Long.reverse(~word);
    return (bits & LOW_BITS) << 1 | (bits >>> 1 & LOW_BITS);
  }

  /** Has no branch, which would be mispredicted half of the time. */
  static long minUnsigned(long a, long b) {
    long borrow = ((~a & b) | (~(a ^ b) & (a - b))) >> (Long.SIZE - 1);
    return b ^ ((a ^ b) & borrow);
  }

  /** Writes the k letters of a k-mer at the start of {@code text}, and may change 3 bytes more. */
  static void spell(long high, long low, int k, byte[] text) {
    int inHigh = Math.max(k - MAX_SHORT_K, 0);
    spell(high, inHigh, text, 0);
    spell(low, k - inHigh, text, inHigh);
  }

  private static void spell(long word, int bases, byte[] text, int at) {
    long rest = word << (Long.SIZE - 2 * bases);
    for (int i = 0; i < bases; i += Integer.BYTES, rest <<= Byte.SIZE) {
      LittleEndian.setInt(text, at + i, QUARTETS[(int) (rest >>> (Long.SIZE - Byte.SIZE))]);
    }
  }
}
