package io.bcl4j.graph.kernel;

/** Sets of vertices as words, which unlike a {@code BitSet}'s can be reduced and read directly. */
final class Bits {
  private Bits() {}

  static long[] forVertices(int count) {
    return new long[count / Long.SIZE + 1];
  }

  /** Returns 1 or 0. */
  static int get(long[] words, int vertex) {
    return (int) (words[vertex >>> 6] >>> vertex) & 1;
  }

  static void set(long[] words, int vertex) {
    words[vertex >>> 6] |= 1L << vertex;
  }

  /** Clears the vertex, and those that share its word. */
  static void clearAround(long[] words, int vertex) {
    words[vertex >>> 6] = 0;
  }

  /** Returns how many vertices in its word come before one. */
  static int countBefore(long[] words, int vertex) {
    return Long.bitCount(words[vertex >>> 6] & ((1L << vertex) - 1));
  }
}
