package io.bcl4j.graph.kernel;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Shuffle;
import io.bcl4j.core.kit.Spill;
import io.bcl4j.graph.store.Rows;
import io.bcl4j.graph.store.Store;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A {@code double} for each vertex, which its owner sets and the holders of edges to it read.
 *
 * <p>On mapped memory all ranks use one array in place, and a vertex's slot is its number. Over a
 * network each rank has slots for its own vertices and for the others that its edges lead to, in
 * their order. An owner then puts the values that a rank needs there in large pieces, each only
 * once.
 */
final class NeighbourValues implements AutoCloseable {
  private final Team team;
  private final Workspace workspace;
  private final MemorySegment values;

  /** The slot of each edge's target. */
  private final MemorySegment slots;

  /** What to add to an own vertex's number for its slot. */
  private final int ownShift;

  /** For each rank, the own vertices that it needs, and the slot that it has for the first. */
  private final List<Spill> wanted = new ArrayList<>();

  private final List<Integer> firstSlots;

  /** Collective. The scratch memory must stay open while this is used. */
  NeighbourValues(Store graph, Rows rows, Scratch scratch) {
    team = graph.team();
    if (Workspace.canBeShared(team)) {
      slots = rows.targets();
      ownShift = 0;
      firstSlots = List.of();
      workspace = Workspace.open(team, true, (long) graph.vertices() * Double.BYTES);
    } else {
      Slots numbered = new Slots(graph, rows, scratch);
      slots = scratch.allocate(rows.edges(), Integer.BYTES);
      numbered.translate(rows, slots);
      ownShift = numbered.of(graph.first()) - graph.first();
      firstSlots =
          team.allToAll(
              Codecs.INT,
              IntStream.range(0, team.size())
                  .mapToObj(rank -> numbered.of(graph.partition().firstVertex(rank)))
                  .toList());
      try {
        askOwners(graph, numbered.needed);
        long bytes = (long) numbered.of(graph.vertices()) * Double.BYTES;
        workspace = Workspace.open(team, false, bytes);
      } catch (RuntimeException e) {
        wanted.forEach(Spill::close);
        throw e;
      }
    }
    values = workspace.segment();
  }

  /** Numbers the vertices that a rank needs. */
  private static final class Slots {
    private final Bits needed;
    private final MemorySegment beforeWord;

    Slots(Store graph, Rows rows, Scratch scratch) {
      needed = Bits.forVertices(scratch, graph.vertices());
      IntStream.range(graph.first(), graph.end()).forEach(needed::set);
      for (long edge = 0; edge < rows.edges(); edge++) {
        needed.set(rows.target(edge));
      }
      int words = graph.vertices() / Long.SIZE + 1;
      beforeWord = scratch.allocate(words, Integer.BYTES);
      for (int word = 0, count = 0; word < words; word++) {
        beforeWord.setAtIndex(JAVA_INT, word, count);
        count += Long.bitCount(needed.wordOf(word * Long.SIZE));
      }
    }

    int of(int vertex) {
      return beforeWord.getAtIndex(JAVA_INT, vertex / Long.SIZE) + needed.countBefore(vertex);
    }

    void translate(Rows rows, MemorySegment slots) {
      for (long edge = 0; edge < rows.edges(); edge++) {
        slots.setAtIndex(JAVA_INT, edge, of(rows.target(edge)));
      }
    }
  }

  private void askOwners(Store graph, Bits needed) {
    while (wanted.size() < team.size()) {
      wanted.add(new Spill(team, Workspace.PURPOSE));
    }
    try (Shuffle requests =
        Shuffle.open(
            team,
            Workspace.PURPOSE,
            (sender, chunk, from, to) -> wanted.get(sender).add(chunk, from, to - from))) {
      for (int step = 1; step < team.size(); step++) {
        int rank = (team.rank() + step) % team.size();
        int end = graph.partition().firstVertex(rank + 1);
        for (int vertex = graph.partition().firstVertex(rank); vertex < end; vertex++) {
          if (needed.get(vertex) == 1) {
            requests.to(rank).writeInt(vertex);
          }
        }
      }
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
      long[] next = {workspace.addresses().get(rank) + (long) firstSlots.get(rank) * Double.BYTES};
      wanted
          .get(rank)
          .forEach(
              (vertices, length) -> {
                MemorySegment packed = valuesOf(vertices, length / Integer.BYTES);
                team.memory().rput(next[0], packed);
                next[0] += packed.byteSize();
              });
    }
    team.barrier();
  }

  private MemorySegment valuesOf(byte[] vertices, int count) {
    double[] packed = new double[count];
    for (int i = 0; i < count; i++) {
      int vertex = LittleEndian.getInt(vertices, i * Integer.BYTES);
      packed[i] = values.getAtIndex(JAVA_DOUBLE, vertex + ownShift);
    }
    return MemorySegment.ofArray(packed);
  }

  /** Returns the value of an edge's target. */
  double ofTarget(long edge) {
    return values.getAtIndex(JAVA_DOUBLE, slots.getAtIndex(JAVA_INT, edge));
  }

  @Override
  public void close() {
    wanted.forEach(Spill::close);
    workspace.close();
  }
}
