package io.bcl4j.graph.store;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.DoubleBinaryOperator;

/**
 * Turns the edges that a rank receives into sorted rows without repeats. It deals them into buckets
 * of neighbouring rows, and then sorts each bucket by radix, within the cache.
 */
final class RowSorter {
  private static final int BUCKET_BITS = 10;
  private static final int DIGIT_BITS = 11;
  private static final int CHUNK_LENGTH = 2048;

  /** After {@link #sort}: each row's length, and each bucket's targets and weights. */
  final int[] lengths;

  final Deque<int[]> targets = new ArrayDeque<>();
  final Deque<double[]> weights = new ArrayDeque<>();

  private final long firstEdge;
  private final int words;
  private final int targetBits;

  /** The bits of a row's number that vary within a bucket. */
  private final int rowBits;

  private final LongList[] buckets = new LongList[1 << BUCKET_BITS];
  private long[] edges = {};
  private long[] spare = {};
  private int size;

  RowSorter(Partition partition, int rank, int words) {
    this.lengths = new int[partition.firstVertex(rank + 1) - partition.firstRow(rank)];
    this.firstEdge = Edge.of(partition.firstRow(rank), 0);
    this.words = words;
    this.targetBits = Integer.SIZE - Integer.numberOfLeadingZeros(partition.vertices());
    this.rowBits =
        Math.max(Integer.SIZE - Integer.numberOfLeadingZeros(lengths.length) - BUCKET_BITS, 0);
    Arrays.setAll(buckets, _ -> new LongList(CHUNK_LENGTH));
  }

  /** Another thread of the program may be running the handler that calls this too. */
  synchronized void addAll(long[] parcel, int from, int to) {
    for (int i = from; i < to; i += words) {
      long edge = parcel[i] - firstEdge;
      LongList bucket = buckets[Edge.source(edge) >>> rowBits];
      bucket.add(((long) Edge.source(edge) << targetBits) | Edge.target(edge));
      if (words > 1) {
        bucket.add(parcel[i + 1]);
      }
    }
  }

  synchronized void sort(DoubleBinaryOperator merge) {
    for (LongList bucket : buckets) {
      if (bucket.size() > edges.length) {
        edges = new long[Math.toIntExact(bucket.size())];
        spare = new long[edges.length];
      }
      size = 0;
      bucket.drain(
          chunk -> {
            System.arraycopy(chunk, 0, edges, size, chunk.length);
            size += chunk.length;
          });
      for (int shift = 0; size > words && shift < targetBits + rowBits; shift += DIGIT_BITS) {
        sortByDigit(edges, spare, shift);
      }
      keepDistinct(merge);
    }
    edges = new long[0];
    spare = edges;
  }

  private void sortByDigit(long[] from, long[] to, int shift) {
    int mask = (1 << DIGIT_BITS) - 1;
    int[] places = new int[mask + 1];
    for (int i = 0; i < size; i += words) {
      places[(int) (from[i] >>> shift) & mask] += words;
    }
    for (int digit = 0, place = 0; digit <= mask; digit++) {
      place += places[digit];
      places[digit] = place - places[digit];
    }
    for (int i = 0; i < size; i += words) {
      int digit = (int) (from[i] >>> shift) & mask;
      int place = places[digit];
      places[digit] = place + words;
      to[place + words - 1] = from[i + words - 1];
      to[place] = from[i];
    }
    edges = to;
    spare = from;
  }

  private void keepDistinct(DoubleBinaryOperator merge) {
    int[] kept = new int[size / words];
    double[] merged = new double[words > 1 ? kept.length : 0];
    int count = 0;
    for (int i = 0; i < size; i += words) {
      boolean repeated = i > 0 && edges[i] == edges[i - words];
      if (!repeated) {
        lengths[(int) (edges[i] >>> targetBits)]++;
        kept[count++] = (int) (edges[i] & ((1L << targetBits) - 1));
      }
      if (words > 1) {
        double weight = Double.longBitsToDouble(edges[i + 1]);
        merged[count - 1] = repeated ? merge.applyAsDouble(merged[count - 1], weight) : weight;
      }
    }
    targets.add(Arrays.copyOf(kept, count));
    weights.add(Arrays.copyOf(merged, words > 1 ? count : 0));
  }
}
