package io.bcl4j.graph.kernel;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.bcl4j.containers.Exchange;
import io.bcl4j.graph.store.Store;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.MemorySegment;

/**
 * A triangle is a vertex u, a {@linkplain LaterNeighbours later neighbour} v, and a later neighbour
 * of both. u's list goes once to each rank that owns a vertex in it, and that counts for all its v.
 */
public final class Triangles {
  private final int first;
  private final int end;
  private final LaterNeighbours later;
  private final Bits marks;
  private long count;

  private Triangles(Store graph, Scratch scratch) {
    this.first = graph.first();
    this.end = graph.end();
    this.later = new LaterNeighbours(graph, scratch);
    this.marks = Bits.forVertices(scratch, graph.vertices());
  }

  /** Collective. */
  public static long count(Store graph) {
    try (Scratch scratch = new Scratch(graph.team())) {
      Triangles triangles = new Triangles(graph, scratch);
      triangles.sendLists(graph);
      return graph.team().allReduce(triangles.count, Long::sum);
    }
  }

  private void sendLists(Store graph) {
    try (Exchange<int[]> lists =
        Exchange.open(graph.team(), Codecs.INTS, (list, _) -> countFor(list))) {
      for (int vertex = first; vertex < end; vertex++) {
        int[] list = later.of(vertex).toArray(JAVA_INT);
        for (int i = 0, last = -1; i < list.length && list.length > 1; i++) {
          int owner = graph.partition().ownerOf(list[i]);
          if (owner != last) {
            lists.send(owner, list);
          }
          last = owner;
        }
      }
    }
  }

  private void countFor(int[] list) {
    for (int vertex : list) {
      marks.set(vertex);
    }
    for (int vertex : list) {
      if (vertex >= first && vertex < end) {
        count += countMarked(later.of(vertex));
      }
    }
    for (int vertex : list) {
      marks.clearAround(vertex);
    }
  }

  private int countMarked(MemorySegment vertices) {
    int marked = 0;
    for (int i = 0, length = (int) (vertices.byteSize() / Integer.BYTES); i < length; i++) {
      marked += marks.get(vertices.getAtIndex(JAVA_INT, i));
    }
    return marked;
  }
}
