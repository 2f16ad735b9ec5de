package io.bcl4j.graph.store;

import io.bcl4j.containers.Distribution;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Deals the sorted {@linkplain Edge edges} out to the ranks in even runs. A cut may fall among one
 * vertex's edges, so a huge vertex is spread over several ranks. A vertex belongs to the rank where
 * its edges would start. So a rank has rows for its own vertices, and perhaps the rest of one row
 * before them.
 */
public final class Partition {
  public static final int MOST_VERTICES = 2_000_000_000;

  private static final int SAMPLES_PER_RANK = 256;
  private static final int FEWEST_SAMPLES = 8192;

  private final int ranks;
  private final int vertices;
  private final int firstStep;

  /** Each rank's least edge, padded to a power of two with an edge beyond all. */
  private final long[] least;

  private Partition(int ranks, int vertices, List<Long> splitters) {
    this.ranks = ranks;
    this.vertices = vertices;
    this.least = new long[Integer.highestOneBit(ranks) * 2];
    this.firstStep = Integer.highestOneBit(ranks - 1);
    Arrays.setAll(
        least,
        i -> i == 0 ? 0 : i <= splitters.size() ? splitters.get(i - 1) : Edge.of(vertices, 0));
  }

  /** Collective. Each edge counts at both its ends, and a vertex as much as one end. */
  static Partition of(Team team, int vertices, LongList edges, int words) {
    long own = edges.size() / words;
    long stride = samplingStride(team, team.allReduce(own, Long::sum) + vertices);
    SplittableRandom random = new SplittableRandom(team.rank());
    List<Long> samples = new ArrayList<>();
    for (long from = 0; from < own; from += stride) {
      long edge = edges.get(words * random.nextLong(from, Math.min(from + stride, own)));
      Collections.addAll(samples, edge, Edge.reverse(edge));
    }
    for (long vertex = team.rank() * stride; vertex < vertices; vertex += team.size() * stride) {
      samples.add(Edge.of((int) vertex, 0));
    }
    return new Partition(team.size(), vertices, splitters(team, Codecs.LONG, samples));
  }

  static long samplingStride(Team team, long items) {
    return items / Math.max((long) SAMPLES_PER_RANK * team.size(), FEWEST_SAMPLES) + 1;
  }

  /**
   * Collective. Returns the least item of each rank but the first, or none if there is no sample.
   */
  static <T extends Comparable<T>> List<T> splitters(Team team, Codec<T> codec, List<T> samples) {
    List<T> all =
        team.allGather(Codecs.listOf(codec), samples).stream()
            .flatMap(List::stream)
            .sorted()
            .distinct()
            .toList();
    return IntStream.range(1, all.isEmpty() ? 1 : team.size())
        .mapToObj(rank -> all.get((int) ((long) rank * all.size() / team.size())))
        .toList();
  }

  public int vertices() {
    return vertices;
  }

  /** A binary search without branches, which random edges would mispredict. */
  int rankOfEdge(long edge) {
    int rank = 0;
    for (int step = firstStep; step > 0; step /= 2) {
      rank += step & (int) ((least[rank + step] - edge - 1) >> 63);
    }
    return rank;
  }

  public int ownerOf(int vertex) {
    return rankOfEdge(Edge.of(vertex, 0));
  }

  /** Returns a rank's first own vertex. For the rank after the last, it is the number of all. */
  public int firstVertex(int rank) {
    return firstRow(rank) + (Edge.target(least[rank]) == 0 ? 0 : 1);
  }

  /** Returns the vertex of a rank's first row, which may belong to an earlier rank. */
  public int firstRow(int rank) {
    return Edge.source(least[rank]);
  }

  /** Returns the distribution of the vertices, with so many more elements at the end. */
  public Distribution distribution(int more) {
    return Distribution.shares(
        IntStream.range(0, ranks)
            .mapToObj(
                rank ->
                    (long) firstVertex(rank + 1)
                        - firstVertex(rank)
                        + (rank == ranks - 1 ? more : 0))
            .toList());
  }
}
