package io.bcl4j.algorithms;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.Distribution;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Spill;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Makes a new array of all elements of a view, or of those that pass a test. Each rank's elements
 * become its share.
 *
 * @param target returns the view of the new array
 * @param compact makes a block start with those of its elements whose bits are set
 */
record Filter<A, T>(
    Sequence<A> source,
    Codec<T> codec,
    Function<DArray<T>, Sequence<A>> target,
    BiConsumer<A, BitSet> compact) {

  /** Prepares a block for writing, and returns how many elements it then has. */
  private interface Selection<A> {
    int select(Indices at, A block);
  }

  /** Collective. It reads the elements once. */
  DArray<T> all() {
    Sequence<A> ordered = source.inOrder();
    String call = "a new array";
    return write(call, ordered, ordered.gather(call, ordered::localLength), (at, _) -> at.count);
  }

  /** Collective. It reads the elements twice, and keeps only a bit for each in between. */
  DArray<T> passing(Sequence.Test<A> test) {
    Sequence<A> ordered = source.inOrder();
    try (BitQueue passed = new BitQueue(source.team())) {
      long[] lengths = ordered.gather("a filter", () -> testAll(ordered, test, passed));
      return write(
          "a filter",
          ordered,
          lengths,
          (_, block) -> {
            BitSet kept = passed.remove();
            compact.accept(block, kept);
            return kept.cardinality();
          });
    }
  }

  private long testAll(Sequence<A> ordered, Sequence.Test<A> test, BitQueue passed) {
    long[] count = {0};
    ordered.forEachOwnBlock(
        (at, block) -> {
          BitSet bits = new BitSet(at.count);
          for (int i = 0; i < at.count; i++) {
            bits.set(i, test.holds(block, i));
          }
          passed.add(bits);
          count[0] += bits.cardinality();
        });
    return count[0];
  }

  private DArray<T> write(
      String call, Sequence<A> ordered, long[] lengths, Selection<A> selection) {
    Team team = source.team();
    List<Long> shares = Arrays.stream(lengths).boxed().toList();
    DArray<T> result =
        DArray.create(team, codec, Arrays.stream(lengths).sum(), Distribution.shares(shares));
    Sequence.Transfer<A> into = Objects.requireNonNull(target.apply(result).writer());
    long[] next = {Arrays.stream(lengths, 0, team.rank()).sum()};
    try {
      ordered.forEachBlock(
          call,
          (at, block) -> {
            Indices kept = new Indices(next[0], selection.select(at, block));
            into.move(kept, block);
            next[0] += kept.count;
          });
    } catch (RuntimeException e) {
      result.close();
      throw e;
    }
    return result;
  }

  static void compactWords(long[] block, BitSet keep) {
    int count = 0;
    for (int from = keep.nextSetBit(0); from >= 0; from = keep.nextSetBit(from)) {
      int run = keep.nextClearBit(from) - from;
      System.arraycopy(block, from, block, count, run);
      count += run;
      from += run;
    }
  }

  static void compactObjects(LazyBlock block, BitSet keep) {
    Supplier<Object> all = block.elements();
    int[] taken = {0};
    block.fill(
        () -> {
          Object element = all.get();
          while (!keep.get(taken[0]++)) {
            element = all.get();
          }
          return element;
        });
  }

  /** Sets of bits, which are all added and then all removed. Most of them lie in global memory. */
  private static final class BitQueue implements AutoCloseable {
    private static final int CHUNK_BYTES = 64 << 10;

    private final Spill older;
    private final ByteWriter newest = new ByteWriter();
    private final ByteReader in = new ByteReader();

    BitQueue(Team team) {
      this.older = new Spill(team, "a filter");
    }

    void add(BitSet bits) {
      if (newest.size() >= CHUNK_BYTES) {
        older.add(newest.array(), 0, newest.size());
        newest.truncate(0);
      }
      newest.write(Codecs.LONGS, bits.toLongArray());
    }

    BitSet remove() {
      if (in.remaining() == 0) {
        byte[] chunk = older.size() > 0 ? new byte[older.nextLength()] : newest.toByteArray();
        older.take(chunk, 0);
        in.reset(chunk, 0, chunk.length);
      }
      return BitSet.valueOf(in.read(Codecs.LONGS));
    }

    @Override
    public void close() {
      older.close();
    }
  }
}
