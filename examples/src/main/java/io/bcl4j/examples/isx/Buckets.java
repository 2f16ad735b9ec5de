package io.bcl4j.examples.isx;

/** A row of buckets, for some of the equal parts into which the range of keys is cut. */
final class Buckets {
  private final long parts;
  private final int firstPart;
  private final int[][] keys;
  private final int[] sizes;

  /** Makes {@code count} buckets, with room for about {@code expectedKeys} uniform keys in all. */
  Buckets(int parts, int firstPart, int count, int expectedKeys) {
    this.parts = parts;
    this.firstPart = firstPart;
    this.keys = new int[count][Keys.room(Math.ceilDiv(expectedKeys, count))];
    this.sizes = new int[count];
  }

  /** Puts each key from one index to another into its bucket. */
  void deal(int[] source, int from, int to) {
    for (int i = from; i < to; i++) {
      int key = source[i];
      int bucket = (int) ((key * parts) >> Keys.BITS) - firstPart;
      keys[bucket][sizes[bucket]++] = key;
    }
  }

  /** Empties a bucket, and returns how many keys it held. They stay in its array until a deal. */
  int take(int bucket) {
    int size = sizes[bucket];
    sizes[bucket] = 0;
    return size;
  }

  int[] keys(int bucket) {
    return keys[bucket];
  }

  /** Returns the least key that belongs in a bucket. */
  int least(int bucket) {
    return (int) Math.ceilDiv((long) (firstPart + bucket) << Keys.BITS, parts);
  }
}
