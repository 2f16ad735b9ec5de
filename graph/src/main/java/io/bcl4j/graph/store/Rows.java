package io.bcl4j.graph.store;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.MemorySegment;

/**
 * The edges that one rank holds, numbered from 0, for the vertices {@code from} up to {@code to}.
 * The first and the last row may be parts of longer ones.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Rows(int from, int to, long[] starts, MemorySegment targets) {
  public long start(int vertex) {
    return starts[vertex - from];
  }

  public long end(int vertex) {
    return starts[vertex - from + 1];
  }

  public int target(long edge) {
    return targets.getAtIndex(JAVA_INT, edge);
  }

  public long edges() {
    return starts[to - from];
  }
}
