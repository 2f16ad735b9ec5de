package io.bcl4j.algorithms;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.Distribution;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What all kinds of view share: which elements there are, and how to get a block of them.
 *
 * @param <A> the type of a block: {@code long[]}, or an array of objects
 * @param readers makes what reads blocks during one algorithm
 * @param writer null unless the view is a part of an array
 * @param spans what is read of arrays; if the view can be written, that is its only one
 * @param ownOnly whether a rank can only read its own share, and only forwards
 */
record Sequence<A>(
    Team team,
    long length,
    Share share,
    IntFunction<A> blocks,
    Supplier<Transfer<A>> readers,
    @Nullable Transfer<A> writer,
    List<Span> spans,
    boolean ownOnly) {

  /** Moves the elements at some indices to or from the start of a block. */
  interface Transfer<A> {
    void move(Indices at, A block);
  }

  /** Turns the first elements of one block into those of another. */
  interface Kernel<A, B> {
    void apply(A from, B to, int count);
  }

  /** Takes a block, and returns whether it wants more. */
  interface Visitor<A> {
    boolean visit(Indices at, A block);
  }

  /** Tests one element of a block. */
  interface Test<A> {
    boolean holds(A block, int i);
  }

  static <A> Sequence<A> of(
      DArray<?> array, IntFunction<A> blocks, Transfer<A> reader, Transfer<A> writer) {
    return new Sequence<>(
        array.team(),
        array.length(),
        Share.of(array),
        blocks,
        () -> reader,
        writer,
        List.of(new Span(array, 0, 1, 1)),
        false);
  }

  Sequence<A> range(long from, long to) {
    Objects.checkFromToIndex(from, to, length);
    return select(from, 1, to - from);
  }

  Sequence<A> stride(long step) {
    if (step < 1) {
      throw new IllegalArgumentException("a stride must be at least 1, not " + step);
    }
    return select(0, Math.min(step, Math.max(length, 1)), Math.ceilDiv(length, step));
  }

  private Sequence<A> select(long from, long step, long count) {
    UnaryOperator<Transfer<A>> shifted =
        transfer -> (at, block) -> transfer.move(at.map(from, step), block);
    return new Sequence<>(
        team,
        count,
        share.select(from, step),
        blocks,
        () -> shifted.apply(readers.get()),
        writer == null ? null : shifted.apply(writer),
        spans.stream().map(span -> span.select(from, step)).toList(),
        ownOnly);
  }

  private <B> Sequence<B> derive(
      long count, IntFunction<B> kind, List<Span> reads, Supplier<Transfer<B>> reader) {
    return new Sequence<>(team, count, share, kind, reader, null, reads, ownOnly);
  }

  Sequence<long[]> indices() {
    return new Sequence<>(
        team, length, share, long[]::new, () -> Sequence::writeIndices, null, List.of(), false);
  }

  static void writeIndices(Indices at, long[] block) {
    for (int i = 0; i < at.count; i++) {
      block[i] = at.get(i);
    }
  }

  <B> Sequence<B> map(IntFunction<B> kind, Kernel<A, B> kernel) {
    return derive(
        length,
        kind,
        spans,
        () -> {
          Transfer<A> reader = readers.get();
          A from = blocks.apply(Indices.MOST);
          return (at, block) -> {
            reader.move(at, from);
            kernel.apply(from, block, at.count);
          };
        });
  }

  /** Does what {@link #map} does within one block, which then stays in the cache. */
  Sequence<A> mapInPlace(ObjIntConsumer<A> kernel) {
    return derive(
        length,
        blocks,
        spans,
        () -> {
          Transfer<A> reader = readers.get();
          return (at, block) -> {
            reader.move(at, block);
            kernel.accept(block, at.count);
          };
        });
  }

  /** The kernel gets the other's block, and this one's, into which it puts the results. */
  <B> Sequence<A> zip(Sequence<B> other, Kernel<B, A> kernel) {
    requireLike(other);
    other.requireAnyIndex("the second of two views that are zipped");
    return derive(
        length,
        blocks,
        Stream.concat(spans.stream(), other.spans.stream()).toList(),
        () -> {
          Transfer<A> reader = readers.get();
          Transfer<B> second = other.readers.get();
          B theirs = other.blocks.apply(Indices.MOST);
          return (at, block) -> {
            reader.move(at, block);
            second.move(at, theirs);
            kernel.apply(theirs, block, at.count);
          };
        });
  }

  /** Sets an element of a block from the window that starts at a place in some elements. */
  interface Window<A, B> {
    void set(B block, int i, A elements, int start);
  }

  <B> Sequence<B> overlap(int width, IntFunction<B> kind, Supplier<Window<A, B>> windows) {
    if (width < 1) {
      throw new IllegalArgumentException("a window needs at least 1 element, not " + width);
    }
    requireAnyIndex("overlapped");
    return derive(
        Math.max(length - width + 1, 0),
        kind,
        spans.stream().map(span -> span.overlap(width)).toList(),
        () -> {
          Transfer<A> reader = readers.get();
          Window<A, B> window = windows.get();
          return (at, block) -> {
            long[] needed = covered(at, width);
            A elements = readAll(reader, needed);
            for (int i = 0, start = 0; i < at.count; i++) {
              start += i == 0 ? 0 : (int) Math.min(at.get(i) - at.get(i - 1), width);
              window.set(block, i, elements, start);
            }
          };
        });
  }

  /** Returns the indices that lie in any of some windows, each once. */
  private static long[] covered(Indices starts, int width) {
    LongStream.Builder all = LongStream.builder();
    long next = 0;
    for (int i = 0; i < starts.count; i++) {
      for (next = Math.max(next, starts.get(i)); next < starts.get(i) + width; next++) {
        all.add(next);
      }
    }
    return all.build().toArray();
  }

  private A readAll(Transfer<A> reader, long[] indices) {
    A all = blocks.apply(indices.length);
    A block = blocks.apply(Indices.MOST);
    for (int done = 0; done < indices.length; done += Indices.MOST) {
      Indices part =
          Indices.of(
              Arrays.copyOfRange(indices, done, Math.min(done + Indices.MOST, indices.length)));
      reader.move(part, block);
      System.arraycopy(block, 0, all, done, part.count);
    }
    return all;
  }

  private void requireAnyIndex(String use) {
    if (ownOnly) {
      throw new UnsupportedOperationException(
          "a view of entries or shares cannot be " + use + ". Copy it with toDArray first");
    }
  }

  @SuppressWarnings("ReferenceEquality") // The very same team.
  private void requireLike(Sequence<?> other) {
    if (team != other.team || length != other.length) {
      throw new IllegalArgumentException(
          "the views must have one team and one length, and have %d and %d elements"
              .formatted(length, other.length));
    }
  }

  /** Returns the writer of a view to which an algorithm on this one may write. */
  Transfer<A> writerOf(Sequence<A> target) {
    requireLike(target);
    if (target.writer == null) {
      throw new UnsupportedOperationException(
          "only an array, and ranges and strides of one, can be written");
    } else if (spans.stream().anyMatch(span -> span.clashesWith(target.spans.getFirst(), length))) {
      throw new IllegalArgumentException(
          "this would overwrite elements that have yet to be read. Write to another array");
    }
    return target.writer;
  }

  /**
   * Collective. Returns this view with shares that lie in rank order, which a cyclic array's do
   * not.
   */
  Sequence<A> inOrder() {
    return team.allReduce(share.isRun() ? 0 : 1, Long::sum) == 0
        ? this
        : new Sequence<>(
            team, length, Share.even(team, length), blocks, readers, writer, spans, ownOnly);
  }

  /** Returns this rank's blocks, which are read as the stream goes on. */
  Stream<A> localBlocks() {
    Transfer<A> reader = readers.get();
    return share
        .blocks(length)
        .map(
            at -> {
              A block = blocks.apply(at.count);
              reader.move(at, block);
              return block;
            });
  }

  /** Collective. Visits this rank's blocks between two barriers. */
  void run(String algorithm, Visitor<A> visitor) {
    betweenBarriers(
        algorithm,
        () -> {
          Transfer<A> reader = readers.get();
          A block = blocks.apply(Indices.MOST);
          boolean _ =
              share
                  .blocks(length)
                  .allMatch(
                      at -> {
                        reader.move(at, block);
                        return visitor.visit(at, block);
                      });
        });
  }

  /** Collective. Does this rank's part of an algorithm. */
  void betweenBarriers(String algorithm, Runnable part) {
    Agreement.same(team, algorithm + " on a view of " + length + " elements");
    team.barrier();
    Agreement.together(team, algorithm, part);
    team.barrier();
  }

  /** Collective. */
  void forEachBlock(String algorithm, Transfer<A> action) {
    run(
        algorithm,
        (at, block) -> {
          action.move(at, block);
          return true;
        });
  }

  /** Collective. */
  void copyTo(Sequence<A> target) {
    forEachBlock("a copy", writerOf(target));
  }

  /** Collective. */
  long count(Test<A> test) {
    long[] own = {0};
    forEachBlock(
        "a count",
        (at, block) -> {
          int found = 0;
          for (int i = 0; i < at.count; i++) {
            found += test.holds(block, i) ? 1 : 0;
          }
          own[0] += found;
        });
    return team.allReduce(own[0], Long::sum);
  }

  /** Collective. */
  OptionalLong find(Test<A> test) {
    long[] own = {length};
    run(
        "a search",
        (at, block) -> {
          for (int i = 0; i < at.count && own[0] == length; i++) {
            own[0] = test.holds(block, i) ? at.get(i) : length;
          }
          return own[0] == length;
        });
    long first = team.allReduce(own[0], Math::min);
    return first == length ? OptionalLong.empty() : OptionalLong.of(first);
  }

  /**
   * Collective. Makes an array of the elements that pass. It reads them twice, and keeps only a bit
   * for each in between.
   */
  <T> DArray<T> filter(Test<A> test, Codec<T> codec, Function<DArray<T>, Sequence<A>> view) {
    Sequence<A> ordered = inOrder();
    Deque<BitSet> passed = new ArrayDeque<>();
    ordered.forEachBlock(
        "a filter",
        (at, block) -> {
          passed.add(new BitSet(at.count));
          for (int i = 0; i < at.count; i++) {
            passed.getLast().set(i, test.holds(block, i));
          }
        });
    List<Long> lengths =
        team.allGather(Codecs.LONG, passed.stream().mapToLong(BitSet::cardinality).sum());
    DArray<T> result =
        DArray.create(
            team, codec, lengths.stream().mapToLong(n -> n).sum(), Distribution.shares(lengths));
    Transfer<A> into = Objects.requireNonNull(view.apply(result).writer);
    long[] next = {lengths.stream().limit(team.rank()).mapToLong(n -> n).sum()};
    try {
      ordered.forEachBlock(
          "a filter",
          (_, block) -> {
            Indices kept = new Indices(next[0], compact(block, passed.remove()));
            into.move(kept, block);
            next[0] += kept.count;
          });
    } catch (RuntimeException e) {
      result.close();
      throw e;
    }
    return result;
  }

  private static int compact(Object block, BitSet keep) {
    int count = 0;
    for (int from = keep.nextSetBit(0); from >= 0; from = keep.nextSetBit(from)) {
      int run = keep.nextClearBit(from) - from;
      System.arraycopy(block, from, block, count, run);
      count += run;
      from += run;
    }
    return count;
  }
}
