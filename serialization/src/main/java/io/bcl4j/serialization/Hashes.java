package io.bcl4j.serialization;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.Objects;

/**
 * The hash of encoded bytes: 64-bit XXH3 with seed 0. It is the same in every JVM and release, and
 * any part of its bits may be used as a hash of its own. It is not cryptographic.
 */
public final class Hashes {
  private static final Hasher64 XXH3 = Hashing.xxh3_64();

  private Hashes() {}

  /**
   * Returns the hash of {@code length} bytes from {@code offset}.
   *
   * @throws IndexOutOfBoundsException if the range is not within the array
   */
  public static long hash(byte[] bytes, int offset, int length) {
    // The general method is too large to be inlined, so the commonest keys go around it.
    if (length == Long.BYTES) {
      return hash(LittleEndian.getLong(bytes, offset));
    }
    if (length == 2 * Long.BYTES) {
      return XXH3.hashLongLongToLong(
          LittleEndian.getLong(bytes, offset), LittleEndian.getLong(bytes, offset + Long.BYTES));
    }
    Objects.checkFromIndexSize(offset, length, bytes.length);
    return XXH3.hashBytesToLong(bytes, offset, length);
  }

  /** Returns the hash of the eight little-endian bytes of {@code value}. No two values collide. */
  public static long hash(long value) {
    return XXH3.hashLongToLong(value);
  }

  /** Returns the name of the hash function, for checkpoints to record. */
  public static String name() {
    return "xxh3-64";
  }
}
