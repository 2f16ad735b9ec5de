package io.bcl4j.graph.kernel;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.bcl4j.core.Team;
import io.bcl4j.graph.store.Rows;
import io.bcl4j.graph.store.Store;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A {@code double} for each vertex, which its owner sets and the holders of edges to it read.
 *
 * <p>On mapped memory all ranks use one array in place, and a vertex's slot is its number. Over a
 * network each rank has slots for its own vertices and for the others that its edges lead to, in
 * their order. An owner then puts the values that a rank needs there in one piece, each only once.
 */
final class NeighbourValues implements AutoCloseable {
  private final Team team;
  private final Workspace workspace;
  private final MemorySegment values;
  private final Arena arena = Arena.ofConfined();

  /** The slot of each edge's target. */
  private final MemorySegment slots;

  /** What to add to an own vertex's number for its slot. */
  private final int ownShift;

  /** For each rank: its first slot for this one's vertices, and then those vertices. */
  private final List<int[]> wanted;

  /** Collective. */
  NeighbourValues(Store graph, Rows rows) {
    team = graph.team();
    if (Workspace.canBeShared(team)) {
      workspace = Workspace.open(team, true, (long) graph.vertices() * Double.BYTES);
      slots = rows.targets();
      ownShift = 0;
      wanted = List.of();
    } else {
      Slots numbered = new Slots(graph, rows);
      workspace = Workspace.open(team, false, (long) numbered.of(graph.vertices()) * Double.BYTES);
      slots = arena.allocate(JAVA_INT, rows.edges());
      numbered.translate(rows, slots);
      ownShift = numbered.of(graph.first()) - graph.first();
      wanted = numbered.askOwners(graph);
    }
    values = workspace.segment();
  }

  /** Numbers the vertices that a rank needs. */
  private static final class Slots {
    private final long[] needed;
    private final int[] beforeWord;

    Slots(Store graph, Rows rows) {
      needed = Bits.forVertices(graph.vertices());
      IntStream.range(graph.first(), graph.end()).forEach(vertex -> Bits.set(needed, vertex));
      for (long edge = 0; edge < rows.edges(); edge++) {
        Bits.set(needed, rows.target(edge));
      }
      beforeWord = new int[needed.length];
      for (int word = 1; word < needed.length; word++) {
        beforeWord[word] = beforeWord[word - 1] + Long.bitCount(needed[word - 1]);
      }
    }

    int of(int vertex) {
      return beforeWord[vertex / Long.SIZE] + Bits.countBefore(needed, vertex);
    }

    void translate(Rows rows, MemorySegment slots) {
      for (long edge = 0; edge < rows.edges(); edge++) {
        slots.setAtIndex(JAVA_INT, edge, of(rows.target(edge)));
      }
    }

    List<int[]> askOwners(Store graph) {
      Ints[] requests = Ints.forEachRank(graph.team());
      for (int rank = 0; rank < requests.length; rank++) {
        int first = graph.partition().firstVertex(rank);
        int end = rank == graph.team().rank() ? first : graph.partition().firstVertex(rank + 1);
        requests[rank].add(of(first));
        IntStream.range(first, end)
            .filter(vertex -> Bits.get(needed, vertex) == 1)
            .forEach(requests[rank]::add);
      }
      return Ints.exchange(graph.team(), requests);
    }
  }

  /** Sets an own vertex's value. A collective must lie between any rank's reads and this. */
  void set(int vertex, double value) {
    values.setAtIndex(JAVA_DOUBLE, vertex + ownShift, value);
  }

  /** Collective. Lets all ranks read what has been set. */
  void share() {
    for (int step = 1; step < wanted.size(); step++) {
      int rank = (team.rank() + step) % team.size();
      int[] request = wanted.get(rank);
      double[] packed = new double[request.length - 1];
      for (int i = 0; i < packed.length; i++) {
        packed[i] = values.getAtIndex(JAVA_DOUBLE, request[i + 1] + ownShift);
      }
      team.memory()
          .rput(
              workspace.addresses().get(rank) + (long) request[0] * Double.BYTES,
              MemorySegment.ofArray(packed));
    }
    team.barrier();
  }

  /** Returns the value of an edge's target. */
  double ofTarget(long edge) {
    return values.getAtIndex(JAVA_DOUBLE, slots.getAtIndex(JAVA_INT, edge));
  }

  @Override
  public void close() {
    arena.close();
    workspace.close();
  }
}
