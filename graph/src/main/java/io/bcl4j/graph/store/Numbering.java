package io.bcl4j.graph.store;

import io.bcl4j.containers.DArray;

/** Gives the vertices of a new graph their numbers, from 0 in the order of their labels. */
interface Numbering {
  /** The size of the labels that are written to their array in one call. */
  int BATCH_BYTES = 64 << 10;

  /** Returns the number of vertices on all ranks. */
  int count();

  /** Returns whether the labels are names. Otherwise they are ids. */
  boolean named();

  /** Returns the number of the vertex that has a code in this rank's edges. */
  int numberOf(int code);

  /** Returns whether a vertex has the same code on all ranks. Such codes are not negative. */
  default boolean hasSharedCodes() {
    return true;
  }

  /** Writes some labels at their numbers. All ranks together write each label once. */
  void writeLabels(DArray<Object> labels);
}
