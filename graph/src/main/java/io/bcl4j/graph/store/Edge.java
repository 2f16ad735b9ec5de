package io.bcl4j.graph.store;

/**
 * An edge as one {@code long}, which sorts by its source and then by its target. In a list of
 * weighted edges, each is followed by the bits of its weight.
 *
 * <pre>
 *   63 .. 32 source    31 .. 0 target
 * </pre>
 */
public final class Edge {
  private Edge() {}

  public static long of(int source, int target) {
    return ((long) source << Integer.SIZE) | Integer.toUnsignedLong(target);
  }

  public static int source(long edge) {
    return (int) (edge >> Integer.SIZE);
  }

  public static int target(long edge) {
    return (int) edge;
  }

  static long reverse(long edge) {
    return Long.rotateLeft(edge, Integer.SIZE);
  }
}
