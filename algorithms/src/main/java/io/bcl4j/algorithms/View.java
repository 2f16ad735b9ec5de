package io.bcl4j.algorithms;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * A view of objects. See {@linkplain io.bcl4j.algorithms the package} for what holds for all views.
 *
 * {@snippet :
 * long letters = View.of(words).mapToLong(String::length).sum();
 * }
 *
 * @param <T> the element type
 */
public final class View<T> {
  final Sequence<Object[]> sequence;
  private final Codec<T> codec;

  View(Sequence<Object[]> sequence, Codec<T> codec) {
    this.sequence = sequence;
    this.codec = codec;
  }

  /** Returns the view of an array. */
  @SuppressWarnings("unchecked") // A block holds only elements.
  public static <T> View<T> of(DArray<T> array) {
    Sequence.Transfer<Object[]> reader =
        (at, block) -> {
          List<T> values =
              at.isRun() ? array.getRange(at.get(0), at.count) : array.getAll(at.toArray());
          values.toArray(block);
        };
    Sequence.Transfer<Object[]> writer =
        (at, block) -> {
          List<T> values = (List<T>) Arrays.asList(block).subList(0, at.count);
          if (at.isRun()) {
            array.setRange(at.get(0), values);
          } else {
            array.setAll(at.toArray(), values);
          }
        };
    return new View<>(Sequence.of(array, Object[]::new, reader, writer), array.codec());
  }

  /** Collective. Returns the view of a map's entries, as {@link #ofShares} does. */
  public static <K, V> View<Map.Entry<K, V>> entries(DHashMap<K, V> map) {
    return ofShares(
        map.team(),
        new PairCodec<>(
            map.keyCodec(), map.valueCodec(), Map.Entry::getKey, Map.Entry::getValue, Map::entry),
        map::localEntries);
  }

  /**
   * Collective. Returns the view of all ranks' streams, in rank order, such as {@code
   * set::localStream}. It counts them now, and each algorithm gets them anew, so they must stay the
   * same. Only its own rank can read an element: the view can be neither overlapped, nor the second
   * of two that are zipped.
   */
  public static <T> View<T> ofShares(
      Team team, Codec<T> codec, Supplier<? extends Stream<? extends T>> own) {
    long[] count = {0};
    team.barrier();
    Agreement.together(team, "counting entries", () -> count[0] = own.get().count());
    long first = team.scan(count[0], Long::sum) - count[0];
    long length = team.allReduce(count[0], Long::sum);
    return new View<>(
        new Sequence<>(
            team,
            length,
            Share.run(first, count[0]),
            Object[]::new,
            () -> new StreamReader<>(own.get(), first, count[0]),
            null,
            List.of(),
            true),
        codec);
  }

  /** Returns the number of elements. */
  public long length() {
    return sequence.length();
  }

  /**
   * Returns the elements from one index up to another.
   *
   * @throws IndexOutOfBoundsException if those are not within this view
   */
  public View<T> range(long from, long to) {
    return new View<>(sequence.range(from, to), codec);
  }

  /** Returns the first element, and every {@code step}th after it. */
  public View<T> stride(long step) {
    return new View<>(sequence.stride(step), codec);
  }

  /** Returns this view's indices, each on the rank of its element. */
  public LongView indices() {
    return new LongView(sequence.indices());
  }

  /** Returns a function's result for each element. The codec is for results that must travel. */
  public <R> View<R> map(Codec<R> results, Function<? super T, ? extends R> function) {
    return new View<>(
        sequence.mapInPlace(
            (block, count) -> {
              for (int i = 0; i < count; i++) {
                block[i] =
                    Objects.requireNonNull(function.apply(at(block, i)), "the function's result");
              }
            }),
        results);
  }

  /** Returns a function's result for each element. */
  public LongView mapToLong(ToLongFunction<? super T> function) {
    return new LongView(
        sequence.map(
            long[]::new,
            (from, to, count) -> {
              for (int i = 0; i < count; i++) {
                to[i] = function.applyAsLong(at(from, i));
              }
            }));
  }

  /** Returns a function's result for each element. */
  public DoubleView mapToDouble(ToDoubleFunction<? super T> function) {
    return new DoubleView(
        mapToLong(value -> Double.doubleToRawLongBits(function.applyAsDouble(value))));
  }

  /**
   * Returns a function's result for the two views' elements at each index. The work goes by this
   * view's shares.
   *
   * @throws IllegalArgumentException if their teams or lengths differ
   */
  public <U, R> View<R> zip(
      View<U> other, Codec<R> results, BiFunction<? super T, ? super U, ? extends R> function) {
    return new View<>(
        sequence.zip(
            other.sequence,
            (theirs, block, count) -> {
              for (int i = 0; i < count; i++) {
                block[i] =
                    Objects.requireNonNull(
                        function.apply(at(block, i), other.at(theirs, i)), "the function's result");
              }
            }),
        results);
  }

  /** Returns all windows of {@code width} neighbours: the one at an index starts there. */
  public View<List<T>> overlap(int width) {
    return new View<>(
        sequence.overlap(
            width,
            Object[]::new,
            () ->
                (block, i, elements, start) ->
                    block[i] =
                        Collections.unmodifiableList(
                            Arrays.asList(elements).subList(start, start + width))),
        Codecs.listOf(codec));
  }

  /**
   * Returns the elements that this rank works on, in their order. They are read as the stream goes
   * on. The ranks' streams follow each other in the view's order, unless the array is cyclic.
   */
  @SuppressWarnings("unchecked") // A block holds only elements.
  public Stream<T> localStream() {
    return (Stream<T>) sequence.localBlocks().flatMap(Arrays::stream);
  }

  /** Collective. Gives each element to an action on one rank. Each rank's come in their order. */
  public void forEach(Consumer<? super T> action) {
    sequence.forEachBlock(
        "a for-each",
        (at, block) -> {
          for (int i = 0; i < at.count; i++) {
            action.accept(at(block, i));
          }
        });
  }

  /** Collective. Sets all elements. It throws what {@link #copyTo} does for a target. */
  public void fill(T value) {
    indices().mapToObj(codec, _ -> value).copyTo(this);
  }

  /**
   * Collective. Writes each element to the same index of another view, however that is distributed.
   *
   * @throws UnsupportedOperationException unless the target is an array, or a range or stride of
   *     one
   * @throws IllegalArgumentException if the teams or lengths differ, or this view reads the target
   *     at other indices
   */
  public void copyTo(View<T> target) {
    sequence.copyTo(target.sequence);
  }

  /** Collective. Returns a new {@link DArray} of the elements, which the caller closes. */
  public DArray<T> toDArray() {
    return filter(_ -> true);
  }

  /** Collective. Returns a new array of the elements that pass a test, in their order. */
  public DArray<T> filter(Predicate<? super T> test) {
    return sequence.filter(
        (block, i) -> test.test(at(block, i)), codec, array -> of(array).sequence);
  }

  /** Collective. Returns how many elements pass a test. */
  public long count(Predicate<? super T> test) {
    return sequence.count((block, i) -> test.test(at(block, i)));
  }

  /** Collective. Returns the index of the first element that passes a test. */
  public OptionalLong findIndex(Predicate<? super T> test) {
    return sequence.find((block, i) -> test.test(at(block, i)));
  }

  /**
   * Collective. Returns {@code identity} and all elements combined in their order, on every rank.
   * The operator must be associative, and must not change its arguments.
   */
  public T reduce(T identity, BinaryOperator<T> operator) {
    return Partials.combine(
        sequence.team(),
        codec,
        fold(sequence.inOrder(), List.of(), operator, (_, _) -> {}),
        all -> all.reduce(identity, operator));
  }

  /**
   * Collective. Writes to each index of the target the elements up to that one, combined as by
   * {@link #reduce}. The target may be this view. It throws what {@link #copyTo} does.
   */
  public void scan(BinaryOperator<T> operator, View<T> target) {
    Sequence.Transfer<Object[]> writer = sequence.writerOf(target.sequence);
    Sequence<Object[]> ordered = sequence.inOrder();
    List<T> own = fold(ordered, List.of(), operator, (_, _) -> {});
    fold(
        ordered,
        Partials.combine(
            ordered.team(),
            "a scan",
            codec,
            own,
            ordered.team().rank(),
            all -> all.reduce(operator).stream().toList()),
        operator,
        writer);
  }

  /** Passes the running results on. {@code start} and the result have one element or none. */
  private List<T> fold(
      Sequence<Object[]> ordered,
      List<T> start,
      BinaryOperator<T> operator,
      Sequence.Transfer<Object[]> results) {
    List<T> sum = new ArrayList<>(start);
    ordered.forEachBlock(
        "a reduction",
        (at, block) -> {
          for (int i = 0; i < at.count; i++) {
            if (sum.isEmpty()) {
              sum.add(at(block, i));
            } else {
              sum.set(0, operator.apply(sum.getFirst(), at(block, i)));
            }
            block[i] = sum.getFirst();
          }
          results.move(at, block);
        });
    return sum;
  }

  /**
   * Collective. Returns the {@code k} greatest elements, or all if there are fewer, on every rank.
   * The greatest is first, and of equal ones the earlier.
   */
  public List<T> top(int k, Comparator<? super T> comparator) {
    LongView.checkCount(k);
    Comparator<Indexed<T>> order = Indexed.order(comparator.reversed());
    PriorityQueue<Indexed<T>> best = new PriorityQueue<>(order.reversed());
    sequence.forEachBlock(
        "the top " + k,
        (at, block) -> {
          for (int i = 0; i < at.count && k > 0; i++) {
            if (best.size() < k || comparator.compare(at(block, i), best.element().value()) > 0) {
              best.add(new Indexed<>(at(block, i), at.get(i)));
            }
            if (best.size() > k) {
              best.remove();
            }
          }
        });
    return Partials.combine(
        sequence.team(),
        Indexed.codec(codec),
        List.copyOf(best),
        all -> all.sorted(order).limit(k).map(Indexed::value).toList());
  }

  @SuppressWarnings("unchecked") // A block holds only elements.
  private T at(Object[] block, int i) {
    return (T) block[i];
  }
}
