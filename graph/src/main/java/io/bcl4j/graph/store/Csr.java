package io.bcl4j.graph.store;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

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

  /** Returns the degrees of this rank's own vertices. */
  public int[] ownDegrees() {
    int rank = offsets.team().rank();
    long[] starts = new long[partition.firstVertex(rank + 1) - partition.firstVertex(rank) + 1];
    offsets.getRange(partition.firstVertex(rank), starts);
    int[] degrees = new int[starts.length - 1];
    Arrays.setAll(degrees, i -> (int) (starts[i + 1] - starts[i]));
    return degrees;
  }

  /** Visits a range of this rank's edges. Without weights, each weighs 1. */
  public void forEach(Rows rows, long from, long to, Visitor visitor) {
    MemorySegment own = weights == null ? null : weights.localSegment();
    int found = Arrays.binarySearch(rows.starts(), from);
    int vertex = rows.from() + (found < 0 ? ~found - 1 : found);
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
    long base = held == 0 ? 0 : targets.globalIndex(0);
    long[] starts = new long[partition.firstVertex(rank + 1) - partition.firstRow(rank) + 1];
    offsets.getRange(partition.firstRow(rank), starts);
    Arrays.setAll(starts, i -> Math.clamp(starts[i] - base, 0, held));
    return new Rows(
        partition.firstRow(rank), partition.firstVertex(rank + 1), starts, targets.localSegment());
  }
}
