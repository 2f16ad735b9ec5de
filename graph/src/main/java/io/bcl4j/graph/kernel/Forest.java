package io.bcl4j.graph.kernel;

/** Disjoint sets of all vertices, each a tree whose root is its least. All calls are collective. */
interface Forest extends AutoCloseable {
  /** Joins the sets of the vertices in each pair of an array. */
  void link(int[] pairs);

  int[] rootsOf(int from, int to);

  @Override
  default void close() {}
}
