package io.bcl4j.graph.kernel;

import io.bcl4j.core.Team;
import io.bcl4j.graph.store.Partition;
import io.bcl4j.graph.store.Store;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A forest whose parents are on their vertices' owners. Between calls every parent is a root.
 *
 * <p>In a round of linking, a rank looks up the roots of its pairs, joins those in a forest of its
 * own, and proposes the outcome to their owners. An owner keeps the least proposal, and pointer
 * jumping makes the trees flat again. A proposal that lost is a pair of the next round.
 */
final class RemoteForest implements Forest {
  private final Team team;
  private final Partition partition;
  private final int first;
  private int[] parents;

  RemoteForest(Store graph) {
    this.team = graph.team();
    this.partition = graph.partition();
    this.first = graph.first();
    this.parents = IntStream.range(first, graph.end()).toArray();
  }

  @Override
  public void link(int[] pairs) {
    for (int[] open = combine(parentsOf(pairs));
        team.allReduce(open.length, Long::sum) > 0;
        open = combine(parentsOf(open))) {
      propose(open);
      for (boolean changed = true; changed; ) {
        int[] grandparents = parentsOf(parents);
        changed = team.allReduce(Arrays.equals(grandparents, parents) ? 0 : 1, Long::sum) > 0;
        parents = grandparents;
      }
    }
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

  private void propose(int[] pairs) {
    Ints[] proposals = Ints.forEachRank(team);
    for (int i = 0; i < pairs.length; i++) {
      proposals[partition.ownerOf(pairs[i - i % 2])].add(pairs[i]);
    }
    for (int[] received : Ints.exchange(team, proposals)) {
      for (int i = 0; i < received.length; i += 2) {
        parents[received[i] - first] = Math.min(parents[received[i] - first], received[i + 1]);
      }
    }
  }

  /** Asks for each vertex once, however often it occurs. */
  private int[] parentsOf(int[] vertices) {
    int[] distinct = Ints.sortedDistinct(vertices.clone());
    Ints[] questions = Ints.forEachRank(team);
    Arrays.stream(distinct).forEach(vertex -> questions[partition.ownerOf(vertex)].add(vertex));
    List<int[]> answers =
        Ints.exchange(team, questions).stream()
            .map(asked -> Arrays.stream(asked).map(vertex -> parents[vertex - first]).toArray())
            .toList();
    int[] found =
        team.allToAll(Codecs.INTS, answers).stream().flatMapToInt(Arrays::stream).toArray();
    return Arrays.stream(vertices)
        .map(vertex -> found[Arrays.binarySearch(distinct, vertex)])
        .toArray();
  }

  @Override
  public int[] rootsOf(int from, int to) {
    return parentsOf(IntStream.range(from, to).toArray());
  }
}
