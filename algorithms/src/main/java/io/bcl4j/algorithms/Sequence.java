package io.bcl4j.algorithms;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What all kinds of view share: which elements there are, and how to get a block of them.
 *
 * @param <A> the type of a block: {@code long[]}, or {@link LazyBlock} for objects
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

  /** Tests an element of a block. It is called for each in their order, up to the last wanted. */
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

  /** {@code windows} turns a reader of elements into a reader of windows; see {@link Overlap}. */
  <B> Sequence<B> overlap(
      int width, IntFunction<B> kind, Function<Transfer<A>, Transfer<B>> windows) {
    if (width < 1) {
      throw new IllegalArgumentException("a window needs at least 1 element, not " + width);
    }
    requireAnyIndex("overlapped");
    return derive(
        Math.max(length - width + 1, 0),
        kind,
        spans.stream().map(span -> span.overlap(width)).toList(),
        () -> windows.apply(readers.get()));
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

  /** Returns how many elements this rank works on. */
  long localLength() {
    return share.blocks(length).mapToLong(at -> at.count).sum();
  }

  /** A block, and the indices of its elements. */
  record Block<A>(Indices at, A elements) {}

  /** Returns this rank's blocks, which are read as the stream goes on. */
  Stream<Block<A>> localBlocks() {
    Transfer<A> reader = readers.get();
    return share
        .blocks(length)
        .map(
            at -> {
              A block = blocks.apply(at.count);
              reader.move(at, block);
              return new Block<>(at, block);
            });
  }

  /** Visits this rank's blocks, as long as the visitor returns true. */
  private void visitOwnBlocks(BiPredicate<Indices, A> visitor) {
    Transfer<A> reader = readers.get();
    A block = blocks.apply(Indices.MOST);
    boolean _ =
        share
            .blocks(length)
            .allMatch(
                at -> {
                  reader.move(at, block);
                  return visitor.test(at, block);
                });
  }

  /** Visits all of this rank's blocks. */
  void forEachOwnBlock(Transfer<A> action) {
    visitOwnBlocks(
        (at, block) -> {
          action.move(at, block);
          return true;
        });
  }

  /**
   * Collective. Does this rank's part of an algorithm that only reads, between two barriers, and
   * gathers the results. That makes three collectives: the ranks compare their arguments along with
   * their results.
   */
  <T> Partials<T> gather(String algorithm, Codec<T> codec, Supplier<List<T>> part) {
    Partials<T> results = start(algorithm, codec, part);
    team.barrier();
    return results;
  }

  /** Collective. Does the same for a part whose result is one number. */
  long[] gather(String algorithm, LongSupplier part) {
    return gather(algorithm, Codecs.LONG, () -> List.of(part.getAsLong()))
        .smallItems()
        .mapToLong(n -> n)
        .toArray();
  }

  /** All algorithms start with the same collectives, so that a mix of them is an exception. */
  private <T> Partials<T> start(String algorithm, Codec<T> codec, Supplier<List<T>> part) {
    team.barrier();
    String call = algorithm + " on a view of " + length + " elements";
    return Partials.gather(team, call, algorithm, codec, part);
  }

  /**
   * Collective. Visits this rank's blocks between two barriers. The action may write, so the ranks
   * compare their arguments first.
   */
  void forEachBlock(String algorithm, Transfer<A> action) {
    Partials<Long> _ = start(algorithm, Codecs.LONG, List::of);
    Agreement.together(team, algorithm, () -> forEachOwnBlock(action));
    team.barrier();
  }

  /** Collective. */
  void copyTo(Sequence<A> target) {
    forEachBlock("a copy", writerOf(target));
  }

  /** Collective. */
  long count(Test<A> test) {
    return Arrays.stream(gather("a count", () -> countOwn(test))).sum();
  }

  private long countOwn(Test<A> test) {
    long[] own = {0};
    forEachOwnBlock(
        (at, block) -> {
          int found = 0;
          for (int i = 0; i < at.count; i++) {
            found += test.holds(block, i) ? 1 : 0;
          }
          own[0] += found;
        });
    return own[0];
  }

  /** Collective. */
  OptionalLong find(Test<A> test) {
    return Arrays.stream(gather("a search", () -> findOwn(test))).filter(at -> at < length).min();
  }

  /** Returns the view's length if none of this rank's elements passes. */
  private long findOwn(Test<A> test) {
    long[] own = {length};
    visitOwnBlocks(
        (at, block) -> {
          for (int i = 0; i < at.count && own[0] == length; i++) {
            own[0] = test.holds(block, i) ? at.get(i) : length;
          }
          return own[0] == length;
        });
    return own[0];
  }
}
