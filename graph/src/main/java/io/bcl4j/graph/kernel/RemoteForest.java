package io.bcl4j.graph.kernel;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.bcl4j.core.Team;
import io.bcl4j.graph.store.Partition;
import io.bcl4j.graph.store.Store;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A forest whose parents are on their vertices' owners.
 *
 * <p>In a round of linking, a rank looks up the roots of its pairs, joins those in a forest of its
 * own, and proposes the outcome to their owners. An owner keeps the least proposal. Pointer jumping
 * then gives each former root its new root as its parent, so a round makes a tree at most one level
 * deeper. A proposal that lost is a pair of the next round.
 */
final class RemoteForest implements Forest {
  private final Team team;
  private final Partition partition;
  private final int first;
  private final MemorySegment parents;

  /** Collective. */
  RemoteForest(Store graph, Scratch scratch) {
    this.team = graph.team();
    this.partition = graph.partition();
    this.first = graph.first();
    this.parents = scratch.allocate(graph.end() - first, Integer.BYTES);
    IntStream.range(first, graph.end()).forEach(vertex -> setParent(vertex, vertex));
  }

  private int parentOf(int own) {
    return parents.getAtIndex(JAVA_INT, own - first);
  }

  private void setParent(int own, int parent) {
    parents.setAtIndex(JAVA_INT, own - first, parent);
  }

  private boolean onAnyRank(boolean condition) {
    return team.allReduce(condition ? 1 : 0, Math::max) == 1;
  }

  @Override
  public void link(int[] pairs) {
    for (int[] open = combine(rootsOf(pairs));
        onAnyRank(open.length > 0);
        open = combine(rootsOf(open))) {
      jumpToRoots(propose(open));
    }
  }

  /** Collective. Makes the parent of each of some own vertices a root. */
  private void jumpToRoots(int[] own) {
    for (boolean changed = true; changed; ) {
      int[] before = Arrays.stream(own).map(this::parentOf).toArray();
      int[] after = parentsOf(before);
      for (int i = 0; i < own.length; i++) {
        setParent(own[i], after[i]);
      }
      changed = onAnyRank(!Arrays.equals(before, after));
    }
  }

  /** Collective. Each step up asks only about distinct vertices, which soon become few. */
  private int[] rootsOf(int[] vertices) {
    int[] distinct = Ints.sortedDistinct(vertices.clone());
    int[] roots = parentsOfSorted(distinct);
    for (int[] below = distinct; onAnyRank(!Arrays.equals(below, roots)); ) {
      below = roots;
      roots = parentsOf(below);
    }
    return lookUp(vertices, distinct, roots);
  }

  /** Returns a pair for each vertex that some pairs join with a lesser one: it, and the least. */
  private static int[] combine(int[] pairs) {
    int[] vertices = Ints.sortedDistinct(pairs.clone());
    UnionFind sets = new UnionFind(MemorySegment.ofArray(new int[vertices.length]));
    for (int i = 0; i < pairs.length; i += 2) {
      sets.link(
          Arrays.binarySearch(vertices, pairs[i]), Arrays.binarySearch(vertices, pairs[i + 1]));
    }
    Ints combined = new Ints();
    for (int i = 0; i < vertices.length; i++) {
      if (sets.rootOf(i) != i) {
        combined.add(vertices[i]);
        combined.add(vertices[sets.rootOf(i)]);
      }
    }
    return combined.take();
  }

  /** Collective. Returns the own vertices that were roots and now have a parent. */
  private int[] propose(int[] pairs) {
    Ints[] proposals = Ints.forEachRank(team);
    for (int i = 0; i < pairs.length; i++) {
      proposals[partition.ownerOf(pairs[i - i % 2])].add(pairs[i]);
    }
    Ints linked = new Ints();
    for (int[] received : Ints.exchange(team, proposals)) {
      for (int i = 0; i < received.length; i += 2) {
        int vertex = received[i];
        if (parentOf(vertex) == vertex) {
          linked.add(vertex);
        }
        setParent(vertex, Math.min(parentOf(vertex), received[i + 1]));
      }
    }
    return linked.take();
  }

  /** Collective. Asks for each vertex once, however often it occurs. */
  private int[] parentsOf(int[] vertices) {
    int[] distinct = Ints.sortedDistinct(vertices.clone());
    return lookUp(vertices, distinct, parentsOfSorted(distinct));
  }

  private int[] parentsOfSorted(int[] vertices) {
    Ints[] questions = Ints.forEachRank(team);
    Arrays.stream(vertices).forEach(vertex -> questions[partition.ownerOf(vertex)].add(vertex));
    List<int[]> answers =
        Ints.exchange(team, questions).stream()
            .map(asked -> Arrays.stream(asked).map(this::parentOf).toArray())
            .toList();
    return team.allToAll(Codecs.INTS, answers).stream().flatMapToInt(Arrays::stream).toArray();
  }

  private static int[] lookUp(int[] vertices, int[] sortedKeys, int[] values) {
    return Arrays.stream(vertices)
        .map(vertex -> values[Arrays.binarySearch(sortedKeys, vertex)])
        .toArray();
  }

  /** Takes this rank's rows, of which only the first may be another rank's vertex. */
  @Override
  public void findRoots(int from, int to, MemorySegment roots) {
    for (int next = first; onAnyRank(next < to); ) {
      int end = (int) Math.min(to, (long) next + Components.ENDS_AT_ONCE);
      jumpToRoots(IntStream.range(next, end).toArray());
      next = end;
    }
    int[] foreign = parentsOfSorted(IntStream.range(from, first).toArray());
    MemorySegment.copy(foreign, 0, roots, JAVA_INT, 0, foreign.length);
    roots.asSlice((long) foreign.length * Integer.BYTES).copyFrom(parents);
  }
}
