package io.bcl4j.graph.kernel;

import java.lang.foreign.MemorySegment;

/** Disjoint sets of all vertices, each a tree whose root is its least. All calls are collective. */
interface Forest extends AutoCloseable {
  /** Joins the sets of the vertices in each pair of an array. */
  void link(int[] pairs);

  /** Writes the root of each vertex in a range to an array of {@code int}s. */
  void findRoots(int from, int to, MemorySegment roots);

  @Override
  default void close() {}
}
