package io.bcl4j.graph.store;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.Distribution;
import io.bcl4j.containers.Exchange;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.Hashes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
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

  /**
   * Over all ranks this is 0 if the edges have come in both directions already, as in many files,
   * and else only by a chance of 2^-64. Then there is half as much to sort.
   */
  private long imbalance;

  public Assembly(
      Team team, boolean directed, boolean weighted, LongList edges, DoubleBinaryOperator merge) {
    this.team = team;
    this.directed = directed;
    this.words = weighted ? 2 : 1;
    this.edges = edges;
    this.merge = merge;
  }

  /** Collective. The edges' ends are the codes of names. */
  public Store fromNames(Labels codes) {
    return fromLabels(codes, Codecs.STRING, codes.names());
  }

  /**
   * Collective. The edges' ends are the codes of ids. Small ones are numbered by one reduction,
   * which saves {@code bcl bfs} a tenth of its time in the benchmark {@code graph}.
   */
  public Store fromIds(Labels codes) {
    Optional<BitSet> small = codes.allIfSmall(team);
    if (small.isEmpty()) {
      return fromLabels(codes, Codecs.LONG, codes.ids());
    }
    int[] ids = small.get().stream().toArray();
    int[] numbers = new int[small.get().length()];
    for (int i = 0; i < ids.length; i++) {
      numbers[ids[i]] = i;
    }
    int first = (int) ((long) ids.length * team.rank() / team.size());
    int end = (int) (ids.length * (team.rank() + 1L) / team.size());
    List<Long> own = Arrays.stream(ids, first, end).mapToObj(id -> (long) id).toList();
    return assemble(
        ids.length,
        codes.translation(numbers),
        Codecs.LONG,
        List.of(new Numbering.Run<>(first, own)));
  }

  private <T extends Comparable<T>> Store fromLabels(Labels codes, Codec<T> codec, List<T> labels) {
    Numbering<T> numbering = Numbering.of(team, codec, labels);
    return assemble(
        numbering.count(),
        codes.translation(labels, numbering.numbers()),
        codec,
        List.of(numbering.merged()));
  }

  /** Collective. Each vertex's label is in one run on one rank. */
  <T> Store assemble(
      int vertices, LongUnaryOperator numbered, Codec<T> codec, List<Numbering.Run<T>> runs) {
    try {
      edges.forEachChunk(chunk -> translate(chunk, numbered));
      boolean mirror = team.allReduce(imbalance, Long::sum) != 0 || directed || words > 1;
      Partition partition = Partition.of(team, vertices, edges, words);
      DArray<T> labels = create(codec, vertices, partition.distribution(0));
      Agreement.together(
          team, DOING, () -> runs.forEach(run -> labels.setRange(run.first(), run.labels())));
      RowSorter out = new RowSorter(partition, team.rank(), words);
      RowSorter in = directed ? new RowSorter(partition, team.rank(), words) : out;
      deal(partition, mirror, List.of(out, in));
      Csr forwards = store(partition, out, words > 1);
      Csr backwards = directed ? store(partition, in, false) : forwards;
      team.barrier();
      return new Store(team, labels, forwards, backwards, arrays);
    } catch (RuntimeException e) {
      arrays.forEach(DArray::close);
      throw e;
    }
  }

  private void translate(long[] chunk, LongUnaryOperator numbered) {
    for (int i = 0; i < chunk.length; i += words) {
      chunk[i] = numbered.applyAsLong(chunk[i]); // In a loop of their own, cache misses overlap.
    }
    for (int i = 0; i < chunk.length; i += words) {
      imbalance += Hashes.hash(chunk[i]) - Hashes.hash(Edge.reverse(chunk[i]));
    }
  }

  /** Sends each edge to its source's row, and its mirror image to its target's. */
  private void deal(Partition partition, boolean mirror, List<RowSorter> sorters) {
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
            edges.drain(
                chunk -> {
                  out.addAll(chunk);
                  if (mirror) {
                    for (int i = 0; i < chunk.length; i += words) {
                      chunk[i] = Edge.reverse(chunk[i]);
                    }
                    in.addAll(chunk);
                  }
                });
            for (int rank = 0; rank < team.size(); rank++) {
              out.send(rank);
              in.send(rank);
            }
          });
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

    void addAll(long[] chunk) {
      for (int i = 0; i < chunk.length; i += words) {
        add(chunk[i], chunk[i + words - 1]);
      }
    }

    private void add(long edge, long weight) {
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
