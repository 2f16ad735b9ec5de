package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Slabs;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;

/**
 * How a table's entries sit in its slots. An entry is a key's bytes and then its value's.
 *
 * <pre>
 * inline (fixed sizes, 128 bytes at most):  | entry |
 * out of line:  0 FINGERPRINT  | key length: 24 bits | low bits of the hash: 40 |
 *               8 REFERENCE    the entry's block and length; see SlabLayout
 * </pre>
 *
 * @param keyBytes the size of every key, if {@code inline}
 * @param slotBytes the size of a slot
 * @param bucketBytes the size of a bucket
 * @param inline whether a slot holds its entry
 */
public record Format(int keyBytes, int slotBytes, int bucketBytes, boolean inline) {
  static final int FINGERPRINT = 0;
  static final int REFERENCE = 8;
  static final int OUT_OF_LINE_BYTES = 16;

  private static final int LARGEST_KEY = 8 << 20;
  private static final int LARGEST_INLINE = 128;
  private static final int HASH_BITS = 40;

  /** Returns the format for keys and values of these sizes, or of {@link Codec#VARIABLE_SIZE}. */
  public static Format of(int keyBytes, int valueBytes) {
    boolean inline = keyBytes >= 0 && valueBytes >= 0 && keyBytes <= LARGEST_INLINE - valueBytes;
    int slotBytes = inline ? keyBytes + valueBytes : OUT_OF_LINE_BYTES;
    int used = BucketLayout.FIRST_SLOT + BucketLayout.SLOTS * slotBytes;
    int bucketBytes = Math.ceilDiv(used, BucketLayout.ALIGNMENT) * BucketLayout.ALIGNMENT;
    return new Format(keyBytes, slotBytes, bucketBytes, inline);
  }

  /** Throws {@link IllegalArgumentException} if an entry is beyond the stated limits. */
  public static void checkLimits(int keyLength, int valueLength) {
    if (keyLength > LARGEST_KEY || valueLength > Slabs.LARGEST_VALUE) {
      throw new IllegalArgumentException(
          "a key may take 8 MB and a value 256 MB, but this key takes %d bytes and its value %d"
              .formatted(keyLength, valueLength));
    }
  }

  /** Returns whether keys and values have 8 bytes each. */
  public boolean isLongs() {
    return inline && keyBytes == LongOps.KEY_BYTES && slotBytes == LongOps.ENTRY_BYTES;
  }

  /** Returns where a slot is in its bucket. */
  int slot(int index) {
    return BucketLayout.FIRST_SLOT + index * slotBytes;
  }

  static long fingerprint(long hash, int keyLength) {
    return (long) keyLength << HASH_BITS | (hash & ((1L << HASH_BITS) - 1));
  }

  static int keyLength(long fingerprint) {
    return (int) (fingerprint >>> HASH_BITS);
  }

  /** Returns the hash of a slot's key, of which only the tag and the split bits are certain. */
  long lowHash(byte[] bytes, int slot) {
    return inline
        ? Hashes.hash(bytes, slot, keyBytes)
        : LittleEndian.getLong(bytes, slot + FINGERPRINT);
  }

  /** Returns whether a slot holds the key or, out of line, all but certainly does. */
  boolean holds(byte[] bytes, int slot, long hash, byte[] key, int at, int keyLength) {
    if (!inline) {
      return LittleEndian.getLong(bytes, slot + FINGERPRINT) == fingerprint(hash, keyLength);
    }
    return sameBytes(bytes, slot, key, at, keyLength);
  }

  /** Returns whether two ranges are equal. */
  public static boolean sameBytes(byte[] a, int aAt, byte[] b, int bAt, int length) {
    return length == Long.BYTES
        ? LittleEndian.getLong(a, aAt) == LittleEndian.getLong(b, bAt)
        : Arrays.equals(a, aAt, aAt + length, b, bAt, bAt + length);
  }

  /**
   * Returns where the key's slot is in a copy of a bucket, or -1. Out of line, the entry must still
   * be compared.
   */
  int search(byte[] bytes, int bucket, long hash, byte[] key, int at, int keyLength) {
    long tags = LittleEndian.getLong(bytes, bucket + BucketLayout.TAGS);
    for (long m = BucketLayout.matches(tags, BucketLayout.tag(hash)); m != 0; m &= m - 1) {
      int slot = bucket + slot(BucketLayout.slot(m));
      if (holds(bytes, slot, hash, key, at, keyLength)) {
        return slot;
      }
    }
    return -1;
  }
}
