package io.bcl4j.algorithms;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.LongBinaryOperator;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;
import java.util.function.LongToDoubleFunction;
import java.util.function.LongUnaryOperator;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** A view of {@code long}s, which are never boxed. Its methods do what those of {@link View} do. */
public final class LongView {
  final Sequence<long[]> sequence;

  /** The same elements for a faster reduction, if this view is a whole array or a map of one. */
  private final @Nullable MappedArray simple;

  LongView(Sequence<long[]> sequence) {
    this(sequence, null);
  }

  private LongView(Sequence<long[]> sequence, @Nullable MappedArray simple) {
    this.sequence = sequence;
    this.simple = simple;
  }

  static LongView ofWords(DArray<?> array, Codec<?> codec) {
    return new LongView(Words.of(array, codec).sequence(), new MappedArray(array, word -> word));
  }

  /** Returns the view of an array with {@link Codecs#LONG}. */
  public static LongView of(DArray<Long> array) {
    return ofWords(array, Codecs.LONG);
  }

  /**
   * Returns the view of an array with {@link Codecs#INT}. Writing a value that is no {@code int}
   * throws.
   */
  public static LongView ofInts(DArray<Integer> array) {
    return new LongView(Words.of(array, Codecs.INT).sequence());
  }

  /** Returns the numbers from 0 up to a length, in even shares. They take no memory. */
  public static LongView indices(Team team, long length) {
    if (length < 0) {
      throw new IllegalArgumentException("a view's length cannot be negative: " + length);
    }
    return new LongView(
        new Sequence<>(
            team,
            length,
            Share.even(team, length),
            long[]::new,
            () -> Sequence::writeIndices,
            null,
            List.of(),
            false));
  }

  /** See {@link View#indices}. */
  public LongView indices() {
    return new LongView(sequence.indices());
  }

  /** Returns the number of elements. */
  public long length() {
    return sequence.length();
  }

  /** See {@link View#range}. */
  public LongView range(long from, long to) {
    return new LongView(sequence.range(from, to));
  }

  /** See {@link View#stride}. */
  public LongView stride(long step) {
    return new LongView(sequence.stride(step));
  }

  /** Returns a function's result for each element. */
  public LongView map(LongUnaryOperator function) {
    return new LongView(
        sequence.mapInPlace(
            (block, count) -> {
              for (int i = 0; i < count; i++) {
                block[i] = function.applyAsLong(block[i]);
              }
            }),
        simple == null ? null : simple.then(function));
  }

  /** Returns a function's result for each element. */
  public DoubleView mapToDouble(LongToDoubleFunction function) {
    return new DoubleView(map(value -> Double.doubleToRawLongBits(function.applyAsDouble(value))));
  }

  /** See {@link View#map}. */
  public <R> View<R> mapToObj(Codec<R> results, LongFunction<? extends R> function) {
    return new View<>(
        sequence.map(
            _ -> new LazyBlock(),
            (from, to, _) -> {
              int[] taken = {0};
              to.fill(
                  () ->
                      Objects.requireNonNull(
                          function.apply(from[taken[0]++]), "the function's result"));
            }),
        results);
  }

  /** See {@link View#zip}. */
  public LongView zip(LongView other, LongBinaryOperator function) {
    return new LongView(
        sequence.zip(
            other.sequence,
            (theirs, block, count) -> {
              for (int i = 0; i < count; i++) {
                block[i] = function.applyAsLong(block[i], theirs[i]);
              }
            }));
  }

  /**
   * Returns a function's result for each window of {@link View#overlap}. The array is only lent.
   */
  public LongView overlap(int width, ToLongFunction<long[]> function) {
    return new LongView(
        Overlap.ofWords(
            sequence,
            width,
            () -> {
              long[] window = new long[width];
              return (elements, start) -> {
                System.arraycopy(elements, start, window, 0, width);
                return function.applyAsLong(window);
              };
            }));
  }

  /** See {@link View#localStream}. */
  public LongStream localStream() {
    return sequence.localBlocks().flatMapToLong(block -> Arrays.stream(block.elements()));
  }

  /** Collective. See {@link View#forEach}. */
  public void forEach(LongConsumer action) {
    sequence.forEachBlock(
        "a for-each",
        (at, block) -> {
          for (int i = 0; i < at.count; i++) {
            action.accept(block[i]);
          }
        });
  }

  /** Collective. See {@link View#fill}. */
  public void fill(long value) {
    indices().map(_ -> value).copyTo(this);
  }

  /** Collective. See {@link View#copyTo}. */
  public void copyTo(LongView target) {
    sequence.copyTo(target.sequence);
  }

  /** Collective. Returns a new {@link DArray} of the elements, which the caller closes. */
  public DArray<Long> toDArray() {
    return newArray(Codecs.LONG).all();
  }

  /** Collective. See {@link View#filter}. */
  public DArray<Long> filter(LongPredicate test) {
    return newArray(Codecs.LONG).passing((block, i) -> test.test(block[i]));
  }

  <T> Filter<long[], T> newArray(Codec<T> words) {
    return new Filter<>(
        sequence, words, array -> new Words(array).sequence(), Filter::compactWords);
  }

  /** Collective. See {@link View#count}. */
  public long count(LongPredicate test) {
    return sequence.count((block, i) -> test.test(block[i]));
  }

  /** Collective. See {@link View#findIndex}. */
  public OptionalLong findIndex(LongPredicate test) {
    return sequence.find((block, i) -> test.test(block[i]));
  }

  /**
   * Collective. Returns the sum, on every rank. Unlike {@link #reduce}, it reads a cyclic array in
   * place.
   */
  public long sum() {
    return sum(Long::sum);
  }

  /** Collective. The addition is the library's, so the ranks need not agree that it went well. */
  long sum(LongBinaryOperator addition) {
    return partials(sequence, addition).smallItems().mapToLong(n -> n).reduce(0, addition);
  }

  /** Collective. See {@link View#reduce}. */
  public long reduce(long identity, LongBinaryOperator operator) {
    return partials(sequence.inOrder(), operator)
        .combine(all -> all.mapToLong(n -> n).reduce(identity, operator));
  }

  private Partials<Long> partials(Sequence<long[]> shares, LongBinaryOperator operator) {
    return shares.gather("a reduction", Codecs.LONG, () -> reduceOwn(shares, operator));
  }

  /** Returns one result, or none for an empty share. */
  @SuppressWarnings("ReferenceEquality") // The very same shares.
  private List<Long> reduceOwn(Sequence<long[]> shares, LongBinaryOperator operator) {
    List<Long> own = new ArrayList<>();
    MappedArray whole = simple;
    if (whole != null && shares == sequence) {
      whole.reduceOwn(operator, own);
      return own;
    }
    shares.forEachOwnBlock(
        (at, block) -> {
          long sum = own.isEmpty() ? block[0] : operator.applyAsLong(own.removeFirst(), block[0]);
          for (int i = 1; i < at.count; i++) {
            sum = operator.applyAsLong(sum, block[i]);
          }
          own.add(sum);
        });
    return own;
  }

  /** Collective. See {@link View#scan}. */
  public void scan(LongBinaryOperator operator, LongView target) {
    Sequence.Transfer<long[]> writer = sequence.writerOf(target.sequence);
    Sequence<long[]> ordered = sequence.inOrder();
    List<Long> before = new ArrayList<>();
    partials(ordered, operator)
        .combine("a scan", ordered.team().rank(), all -> all.reduce(operator::applyAsLong))
        .ifPresent(before::add);
    ordered.forEachBlock(
        "a scan",
        (at, block) -> {
          block[0] =
              before.isEmpty() ? block[0] : operator.applyAsLong(before.removeFirst(), block[0]);
          for (int i = 1; i < at.count; i++) {
            block[i] = operator.applyAsLong(block[i - 1], block[i]);
          }
          before.add(block[at.count - 1]);
          writer.move(at, block);
        });
  }

  /**
   * Collective. Returns the {@code k} greatest elements, or all if there are fewer, the greatest
   * first.
   */
  public long[] top(int k) {
    checkCount(k);
    return sequence
        .gather("the top " + k, Codecs.LONGS, () -> List.of(topOwn(k)))
        .combine(
            all -> {
              Greatest best = new Greatest(k);
              all.forEach(theirs -> best.addAll(theirs, theirs.length));
              return best.descending();
            });
  }

  private long[] topOwn(int k) {
    Greatest own = new Greatest(k);
    sequence.forEachOwnBlock((at, block) -> own.addAll(block, at.count));
    return own.descending();
  }

  static void checkCount(int k) {
    if (k < 0) {
      throw new IllegalArgumentException("k cannot be negative: " + k);
    }
  }
}
