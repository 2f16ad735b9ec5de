package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.Segments.PLAIN;

import java.lang.foreign.MemorySegment;

/** Searches one bucket for a key. */
final class Probe {
  /** The bucket does not have the key. */
  static final long ABSENT = 0;

  /** The first slot with the key's tag has another key, so {@link #find} must decide. */
  static final long UNCERTAIN = -1;

  private Probe() {}

  /**
   * Drops candidate slots until the first that is left has the key, and returns those that are
   * left. A slot whose entry is out of line is left if its fingerprint matches, and the caller then
   * compares the key.
   *
   * @param candidates as {@link BucketLayout#matches} returns them
   */
  static long find(
      MemorySegment segment,
      Format format,
      long bucket,
      long candidates,
      long hash,
      byte[] bytes,
      int key,
      int keyLength) {
    long left = candidates;
    for (; left != 0; left &= left - 1) {
      long entry = bucket + format.slot(BucketLayout.slot(left));
      if (!format.fixed()) {
        long lengths = segment.get(PLAIN, entry);
        if (Format.isOutOfLine(lengths)) {
          if (segment.get(PLAIN, entry + Format.FINGERPRINT)
              == Format.fingerprint(hash, keyLength)) {
            break;
          }
          continue;
        }
        // A reader may see the bytes of a bucket that has been freed, and must stay inside it.
        if (Format.shortKeyLength(lengths) != keyLength || keyLength > Format.LONGEST_SHORT_ENTRY) {
          continue;
        }
        entry += Format.SHORT_ENTRY;
      }
      if (Segments.holds(segment, entry, bytes, key, keyLength)) {
        break;
      }
    }
    return left;
  }

  /**
   * Returns the offset of a key's slot in a bucket of {@code long} keys and values, {@link
   * #ABSENT}, or {@link #UNCERTAIN}. It has no loop. It duplicates a part of {@link #find}, and is
   * kept because the {@code DLongMap} rows of the benchmark "keys" are clearly slower without it.
   */
  static long findLong(MemorySegment segment, long bucket, long tags, long hash, long key) {
    long candidates = BucketLayout.matches(tags, BucketLayout.tag(hash));
    if (candidates == 0) {
      return ABSENT;
    }
    long slot = longSlot(bucket, BucketLayout.slot(candidates));
    return segment.get(PLAIN, slot) == key ? slot : UNCERTAIN;
  }

  static long longSlot(long bucket, int index) {
    return bucket + BucketLayout.FIRST_SLOT + (long) index * 2 * Long.BYTES;
  }
}
