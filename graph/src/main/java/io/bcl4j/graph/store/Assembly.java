package io.bcl4j.graph.store;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.Distribution;
import io.bcl4j.containers.Exchange;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.function.LongUnaryOperator;

/** Makes a {@link Store} of the edges that each rank has on its heap, and empties their list. */
public final class Assembly {
  private static final String DOING = "building a graph";

  /** For all targets together. */
  private static final int PARCEL_WORDS = 1 << 19;

  private final Team team;
  private final boolean directed;
  private final int words;
  private final LongList edges;
  private final DoubleBinaryOperator merge;
  private final List<DArray<?>> arrays = new ArrayList<>();

  public Assembly(
      Team team, boolean directed, boolean weighted, LongList edges, DoubleBinaryOperator merge) {
    this.team = team;
    this.directed = directed;
    this.words = weighted ? 2 : 1;
    this.edges = edges;
    this.merge = merge;
  }

  /** Collective. The edges' ends are the codes of some labels, which are in their order. */
  public <T extends Comparable<T>> Store fromCodes(Labels codes, Codec<T> codec, List<T> labels) {
    Numbering<T> numbering = Numbering.of(team, codec, labels);
    IntUnaryOperator number = codes.translation(labels, numbering.numbers());
    return assemble(
        numbering.count(),
        edge -> Edge.of(number.applyAsInt(Edge.source(edge)), number.applyAsInt(Edge.target(edge))),
        codec,
        List.of(numbering.merged()));
  }

  /** Collective. Each vertex's label is in one run on one rank. */
  <T> Store assemble(
      int vertices, LongUnaryOperator numbered, Codec<T> codec, List<Numbering.Run<T>> runs) {
    try {
      Partition partition = Partition.of(team, vertices, edges, words, numbered);
      DArray<T> labels = create(codec, vertices, partition.distribution(0));
      Agreement.together(
          team, DOING, () -> runs.forEach(run -> labels.setRange(run.first(), run.labels())));
      RowSorter out = new RowSorter(partition, team.rank(), words);
      RowSorter in = directed ? new RowSorter(partition, team.rank(), words) : out;
      deal(partition, numbered, List.of(out, in));
      Csr forwards = store(partition, out, words > 1);
      Csr backwards = directed ? store(partition, in, false) : forwards;
      team.barrier();
      return new Store(team, labels, forwards, backwards, arrays);
    } catch (RuntimeException e) {
      arrays.forEach(DArray::close);
      throw e;
    }
  }

  /** Sends each edge to its source's row, and reversed to its target's. */
  private void deal(Partition partition, LongUnaryOperator numbered, List<RowSorter> sorters) {
    try (Exchange<long[]> exchange =
        Exchange.open(
            team,
            Codecs.LONGS,
            (parcel, _) -> sorters.get((int) parcel[0]).addAll(parcel, 1, parcel.length))) {
      Parcels out = new Parcels(partition, exchange, sorters.getFirst(), 0);
      Parcels in = new Parcels(partition, exchange, sorters.getLast(), 1);
      Agreement.together(
          team,
          DOING,
          () -> {
            edges.drain(chunk -> dealChunk(chunk, numbered, out, in));
            for (int rank = 0; rank < team.size(); rank++) {
              out.send(rank);
              in.send(rank);
            }
          });
    }
  }

  private void dealChunk(long[] chunk, LongUnaryOperator numbered, Parcels out, Parcels in) {
    for (int i = 0; i < chunk.length; i += words) {
      chunk[i] = numbered.applyAsLong(chunk[i]); // In a loop of their own, cache misses overlap.
    }
    for (int i = 0; i < chunk.length; i += words) {
      out.add(chunk[i], chunk[i + words - 1]);
      in.add(Edge.reverse(chunk[i]), chunk[i + words - 1]);
    }
  }

  /** The edges of one direction on their way. A parcel starts with the direction's number. */
  private final class Parcels {
    private final Partition partition;
    private final Exchange<long[]> exchange;
    private final RowSorter own;
    private final long[][] parcels =
        new long[team.size()][1 + 2 * Math.min(PARCEL_WORDS / 2 / team.size() + 1, 1024)];
    private final int[] used = new int[team.size()];

    Parcels(Partition partition, Exchange<long[]> exchange, RowSorter own, int direction) {
      this.partition = partition;
      this.exchange = exchange;
      this.own = own;
      Arrays.stream(parcels).forEach(parcel -> parcel[0] = direction);
      Arrays.fill(used, 1);
    }

    void add(long edge, long weight) {
      int rank = partition.rankOfEdge(edge);
      long[] parcel = parcels[rank];
      int at = used[rank];
      parcel[at + words - 1] = weight;
      parcel[at] = edge;
      used[rank] = at + words;
      if (at + words == parcel.length) {
        send(rank);
      }
    }

    void send(int rank) {
      long[] parcel = parcels[rank];
      if (rank == team.rank()) {
        own.addAll(parcel, 1, used[rank]);
      } else if (used[rank] > 1) {
        exchange.send(
            rank, used[rank] == parcel.length ? parcel : Arrays.copyOf(parcel, used[rank]));
      }
      used[rank] = 1;
    }
  }

  private Csr store(Partition partition, RowSorter rows, boolean weighted) {
    Agreement.together(team, DOING, () -> rows.sort(merge));
    List<Long> shares =
        team.allGather(Codecs.LONG, Arrays.stream(rows.lengths).asLongStream().sum());
    long total = shares.stream().mapToLong(share -> share).sum();
    long next = shares.stream().limit(team.rank()).mapToLong(share -> share).sum();
    DArray<Long> offsets =
        create(Codecs.LONG, partition.vertices() + 1L, partition.distribution(1));
    DArray<Integer> targets = create(Codecs.INT, total, Distribution.shares(shares));
    DArray<Double> weights =
        weighted ? create(Codecs.DOUBLE, total, Distribution.shares(shares)) : null;
    long[] starts = new long[rows.lengths.length + 1];
    starts[0] = next;
    for (int row = 0; row < rows.lengths.length; row++) {
      starts[row + 1] = starts[row] + rows.lengths[row];
    }
    int foreign = partition.firstVertex(team.rank()) - partition.firstRow(team.rank());
    offsets.setRange(
        partition.firstVertex(team.rank()),
        Arrays.copyOfRange(starts, foreign, foreign + (int) offsets.localLength()));
    while (!rows.targets.isEmpty()) {
      int[] bucket = rows.targets.remove();
      targets.setRange(next, bucket);
      if (weights != null) {
        weights.setRange(next, rows.weights.remove());
      }
      next += bucket.length;
    }
    return new Csr(partition, offsets, targets, weights);
  }

  private <T> DArray<T> create(Codec<T> codec, long length, Distribution distribution) {
    DArray<T> array = DArray.create(team, codec, length, distribution);
    arrays.add(array);
    return array;
  }
}
