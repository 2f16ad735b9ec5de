package io.bcl4j.graph.store;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.bcl4j.containers.DArray;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The edges of one direction, as compressed sparse rows. Vertex v's neighbours are the targets from
 * {@code offsets[v]} up to {@code offsets[v + 1]}, in their order. The arrays are dealt out as the
 * {@link Partition} says, and never change.
 */
public record Csr(
    Partition partition,
    DArray<Long> offsets,
    DArray<Integer> targets,
    @Nullable DArray<Double> weights) {
  /** Takes an {@link Edge} and its weight. */
  public interface Visitor {
    void visit(long edge, double weight);
  }

  /** Returns where a vertex's edges start and end. */
  public long[] rangeOf(long vertex) {
    long[] range = new long[2];
    offsets.getRange(Objects.checkIndex(vertex, partition.vertices()), range);
    return range;
  }

  public int degreeOf(long vertex) {
    long[] range = rangeOf(vertex);
    return (int) (range[1] - range[0]);
  }

  public long[] neighboursOf(long vertex) {
    long[] range = rangeOf(vertex);
    int[] found = new int[(int) (range[1] - range[0])];
    targets.getRange(range[0], found);
    return Arrays.stream(found).asLongStream().toArray();
  }

  /** Adds the degree of each of this rank's own vertices to an array of {@code int}s. */
  public void addOwnDegreesTo(MemorySegment degrees) {
    Rows rows = rows();
    for (int vertex = rows.firstOwn(); vertex < rows.to(); vertex++) {
      // The last row may go on at the next rank.
      long degree =
          vertex == rows.to() - 1 ? degreeOf(vertex) : rows.end(vertex) - rows.start(vertex);
      int index = vertex - rows.firstOwn();
      degrees.setAtIndex(JAVA_INT, index, degrees.getAtIndex(JAVA_INT, index) + (int) degree);
    }
  }

  /** Visits a range of this rank's edges. Without weights, each weighs 1. */
  public void forEach(Rows rows, long from, long to, Visitor visitor) {
    MemorySegment own = weights == null ? null : weights.localSegment();
    int vertex = rows.sourceOf(from);
    for (long edge = from; edge < to; edge++) {
      while (rows.end(vertex) <= edge) {
        vertex++;
      }
      visitor.visit(
          Edge.of(vertex, rows.target(edge)), own == null ? 1 : own.getAtIndex(JAVA_DOUBLE, edge));
    }
  }

  /** Returns the edges that this rank holds. */
  public Rows rows() {
    int rank = offsets.team().rank();
    long held = targets.localLength();
    int firstOwn = partition.firstVertex(rank);
    int end = partition.firstVertex(rank + 1);
    MemorySegment own = offsets.localSegment();
    // Without edges here, all own vertices have the same offset.
    long earlier =
        held > 0 ? targets.globalIndex(0) : end > firstOwn ? offsets.getLong(firstOwn) : 0;
    return new Rows(
        partition.firstRow(rank), end, firstOwn, own, earlier, held, targets.localSegment());
  }
}
