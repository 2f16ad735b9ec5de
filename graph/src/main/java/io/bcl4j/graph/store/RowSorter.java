package io.bcl4j.graph.store;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;

/**
 * Sorts the edges that a rank receives, with about 4 MB of heap. It deals them into buckets in
 * global memory by the high bits of their keys, and then sorts each bucket by radix, within the
 * cache. A bucket that is too large for that is dealt out again by its next bits.
 *
 * <p>An edge's key is its row on this rank, followed by as many bits as a target needs.
 */
final class RowSorter implements AutoCloseable {
  private static final int BUCKET_BITS = 9;
  private static final int SPLIT_BITS = 5;
  private static final int DIGIT_BITS = 11;
  private static final int CHUNK_BYTES = 4 << 10;
  private static final int MOST_WORDS_ON_HEAP = 1 << 17;

  /** Takes the keys in their order, each followed by its weight if the edges have weights. */
  interface Output {
    void write(long[] edges, int length);
  }

  private final Team team;
  private final int words;
  private final long firstEdge;
  private final int targetBits;
  private final Buckets buckets;
  private long[] edges = {};
  private long[] spare = {};
  private int size;

  /** Takes the number of words in an edge, which is 2 with a weight and else 1. */
  RowSorter(Team team, Partition partition, int words) {
    int firstRow = partition.firstRow(team.rank());
    int rows = partition.firstVertex(team.rank() + 1) - firstRow;
    this.team = team;
    this.words = words;
    this.firstEdge = Edge.of(firstRow, 0);
    this.targetBits = bitsBelow(partition.vertices());
    this.buckets = new Buckets(bitsBelow(rows) + targetBits, BUCKET_BITS);
  }

  private static int bitsBelow(int limit) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(Math.max(limit - 1, 0));
  }

  int targetBits() {
    return targetBits;
  }

  /**
   * Adds the {@linkplain Edge edges} in a range of bytes. Another thread of the program may be
   * running the receiver that calls this too.
   */
  synchronized void addAll(byte[] chunk, int from, int to) {
    for (int at = from; at < to; at += words * Long.BYTES) {
      long edge = LittleEndian.getLong(chunk, at) - firstEdge;
      buckets.add((long) Edge.source(edge) << targetBits | Edge.target(edge), chunk, at);
    }
  }

  /** Passes on all edges in their order, and frees their memory on the way. */
  void drain(Output output) {
    buckets.drain(output);
  }

  @Override
  public void close() {
    buckets.close();
  }

  /** Keys that differ only in their low bits, dealt out by the highest of those. */
  private final class Buckets implements AutoCloseable {
    private final int shift;
    private final LongSpill[] lists;

    Buckets(int lowBits, int mostBucketBits) {
      this.shift = Math.max(lowBits - mostBucketBits, 0);
      this.lists = new LongSpill[1 << (lowBits - shift)];
      Arrays.setAll(lists, _ -> new LongSpill(team, CHUNK_BYTES));
    }

    /** Takes a key, and the position of its edge, which the weight follows. */
    void add(long key, byte[] chunk, int at) {
      LongSpill list = lists[(int) (key >>> shift) & (lists.length - 1)];
      list.add(key);
      if (words > 1) {
        list.add(LittleEndian.getLong(chunk, at + Long.BYTES));
      }
    }

    void drain(Output output) {
      for (LongSpill list : lists) {
        if (list.size() <= MOST_WORDS_ON_HEAP) {
          clear((int) list.size());
          list.drain(RowSorter.this::load);
          sort(shift);
          output.write(edges, size);
        } else if (shift == 0) { // These are all repeats of one edge.
          list.drain(
              (chunk, length) -> {
                clear(length / Long.BYTES);
                load(chunk, length);
                output.write(edges, size);
              });
        } else {
          try (Buckets smaller = new Buckets(shift, SPLIT_BITS)) {
            list.drain(smaller::addKeys);
            smaller.drain(output);
          }
        }
      }
    }

    private void addKeys(byte[] chunk, int length) {
      for (int at = 0; at < length; at += words * Long.BYTES) {
        add(LittleEndian.getLong(chunk, at), chunk, at);
      }
    }

    @Override
    public void close() {
      Arrays.stream(lists).forEach(LongSpill::close);
    }
  }

  private void clear(int room) {
    if (room > edges.length) {
      edges = new long[Math.min(2 * room, MOST_WORDS_ON_HEAP)];
      spare = new long[edges.length];
    }
    size = 0;
  }

  private void load(byte[] chunk, int length) {
    int count = length / Long.BYTES;
    for (int i = 0; i < count; i++) {
      edges[size + i] = LittleEndian.getLong(chunk, i * Long.BYTES);
    }
    size += count;
  }

  /** Many files list their edges in order, and then most buckets are sorted already. */
  private void sort(int lowBits) {
    if (!isSorted()) {
      for (int shift = 0; shift < lowBits; shift += DIGIT_BITS) {
        sortByDigit(edges, spare, shift);
      }
    }
  }

  private boolean isSorted() {
    for (int i = words; i < size; i += words) {
      if (edges[i] < edges[i - words]) {
        return false;
      }
    }
    return true;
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
}
