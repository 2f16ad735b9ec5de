package io.bcl4j.graph.kernel;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;

/**
 * Disjoint sets that many processes may join at once. A word holds how far a vertex is beyond its
 * parent, so zeroed memory is all roots. Only a root's word is changed by CAS. Any other is only
 * ever set to an ancestor, so a lost write does no harm.
 */
record UnionFind(MemorySegment words) {
  private static final VarHandle WORD = JAVA_INT.varHandle();

  void link(int one, int other) {
    for (int a = rootOf(one), b = rootOf(other); a != b; a = rootOf(a), b = rootOf(b)) {
      if (WORD.compareAndSet(words, offsetOf(Math.max(a, b)), 0, Math.abs(a - b))) {
        return;
      }
    }
  }

  /** Halves the path on its way. */
  int rootOf(int start) {
    int vertex = start;
    for (int parent = parentOf(vertex); parent != vertex; parent = parentOf(vertex)) {
      int grandparent = parentOf(parent);
      if (grandparent == parent) {
        return parent;
      }
      WORD.setOpaque(words, offsetOf(vertex), vertex - grandparent);
      vertex = grandparent;
    }
    return vertex;
  }

  private int parentOf(int vertex) {
    return vertex - (int) WORD.getOpaque(words, offsetOf(vertex));
  }

  private static long offsetOf(int vertex) {
    return (long) vertex * Integer.BYTES;
  }
}
