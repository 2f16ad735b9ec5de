package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Slabs;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;

/**
 * How a table's entries sit in its slots. An entry is a key's bytes and then its value's.
 *
 * <pre>
 * fixed sizes, of 128 bytes at most:  | entry |
 * any other slot has 32 bytes:
 *   short entry  | key length: 1 | value length: 1 | entry: up to 30 |
 *   long entry   | 255 | ... 8 FINGERPRINT  | key length: 24 bits | low bits of the hash: 40 |
 *                           16 REFERENCE    the entry's block and length; see SlabLayout
 * </pre>
 *
 * @param fixed whether slots have the first form
 * @param keyBytes the size of every key, if {@code fixed}
 * @param bucketBytes the size of a bucket
 * @param checksummed whether a home bucket proves itself, for networks where a fence is a round
 *     trip
 */
record Format(boolean fixed, int keyBytes, int slotBytes, int bucketBytes, boolean checksummed) {
  static final int KEY_LENGTH = 0;
  static final int SHORT_ENTRY = 2;
  static final int FINGERPRINT = 8;
  static final int REFERENCE = 16;
  static final byte OUT_OF_LINE = -1;

  private static final int VARIABLE_SLOT = 32;
  static final int LONGEST_SHORT_ENTRY = VARIABLE_SLOT - SHORT_ENTRY;

  private static final int LARGEST_KEY = 8 << 20;
  private static final int LARGEST_FIXED = 128;
  private static final int HASH_BITS = 40;

  /** The format for keys and values of any size. */
  static final Format VARIABLE = of(-1, -1, false);

  /** Returns the format for keys and values of these sizes, or of {@link Codec#VARIABLE_SIZE}. */
  static Format of(int keyBytes, int valueBytes, boolean checksummed) {
    boolean fixed = keyBytes >= 0 && valueBytes >= 0 && keyBytes <= LARGEST_FIXED - valueBytes;
    int slotBytes = fixed ? keyBytes + valueBytes : VARIABLE_SLOT;
    int used =
        BucketLayout.FIRST_SLOT + BucketLayout.SLOTS * slotBytes + (checksummed ? Long.BYTES : 0);
    int alignment =
        checksummed ? Long.BYTES : BucketLayout.CACHE_LINE; // A card has no cache to fit.
    return new Format(
        fixed, keyBytes, slotBytes, Math.ceilDiv(used, alignment) * alignment, checksummed);
  }

  /** Throws {@link IllegalArgumentException} if an entry is beyond the stated limits. */
  static void checkLimits(int keyLength, int valueLength) {
    if (keyLength > LARGEST_KEY || valueLength > Slabs.LARGEST_VALUE) {
      throw tooLarge(keyLength, valueLength);
    }
  }

  private static IllegalArgumentException tooLarge(int keyLength, int valueLength) {
    return new IllegalArgumentException(
        "a key may take 8 MB and a value 256 MB, but this key takes %d bytes and its value %d"
            .formatted(keyLength, valueLength));
  }

  /** Returns the size of every value, if {@code fixed}. */
  int valueBytes() {
    return slotBytes - keyBytes;
  }

  /** Returns where a slot is in its bucket. */
  int slot(int index) {
    return BucketLayout.FIRST_SLOT + index * slotBytes;
  }

  /** Returns the size of the block for an overflow bucket, which must start a cache line. */
  int overflowBytes() {
    return Math.ceilDiv(bucketBytes, BucketLayout.CACHE_LINE) * BucketLayout.CACHE_LINE;
  }

  /** Returns where CHECKSUM is in a bucket. */
  int checksumAt() {
    return bucketBytes - Long.BYTES;
  }

  /** Returns the checksum of a home bucket that starts an array. That of a new bucket is 0. */
  long checksum(long control, byte[] bucket) {
    long tags = LittleEndian.getLong(bucket, BucketLayout.TAGS);
    int used = slot(BucketLayout.count(tags)) - BucketLayout.TAGS;
    return (control | tags) == 0
        ? 0
        : Hashes.hash(Hashes.hash(bucket, BucketLayout.TAGS, used) ^ control);
  }

  /** Takes the first word of a slot of variable size, as the next two methods do. */
  static boolean isOutOfLine(long lengths) {
    return (byte) lengths == OUT_OF_LINE;
  }

  static int shortKeyLength(long lengths) {
    return (int) lengths & 0xFF;
  }

  static int shortValueLength(long lengths) {
    return (int) (lengths >>> Byte.SIZE) & 0xFF;
  }

  static int keyLengthIn(long fingerprint) {
    return (int) (fingerprint >>> HASH_BITS);
  }

  static long fingerprint(long hash, int keyLength) {
    return (long) keyLength << HASH_BITS | (hash & ((1L << HASH_BITS) - 1));
  }

  /** Returns the hash of a slot's key, of which only the tag and the split bits are certain. */
  long lowHash(byte[] bytes, int slot) {
    if (!fixed && bytes[slot + KEY_LENGTH] == OUT_OF_LINE) {
      return LittleEndian.getLong(bytes, slot + FINGERPRINT);
    }
    return Hashes.hash(
        bytes, fixed ? slot : slot + SHORT_ENTRY, fixed ? keyBytes : bytes[slot + KEY_LENGTH]);
  }
}
