package io.bcl4j.numeric;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A rectangular set of cells in 1 to 3 dimensions. It is immutable. In a dimension that it lacks it
 * has the one index 0, so three nested loops suit every box. Indices lie between -2^30 and 2^30.
 * The last dimension is the innermost.
 */
public final class Box {
  /** Takes a cell's indices. Those of missing dimensions are 0. */
  @FunctionalInterface
  public interface CellConsumer {
    /** Takes them. */
    void accept(int i, int j, int k);
  }

  private static final int LIMIT = 1 << 30;

  private final int[] from;
  private final int[] to;

  private Box(int dimensions, IntUnaryOperator from, IntUnaryOperator to) {
    if (dimensions < 1 || dimensions > 3) {
      throw new IllegalArgumentException("a box has 1 to 3 dimensions, not " + dimensions);
    }
    this.from = new int[dimensions];
    this.to = new int[dimensions];
    for (int d = 0; d < dimensions; d++) {
      this.from[d] = from.applyAsInt(d);
      this.to[d] = Math.max(to.applyAsInt(d), this.from[d]);
      if (this.from[d] < -LIMIT || this.to[d] > LIMIT) {
        throw new IllegalArgumentException("a box's indices lie between -2^30 and 2^30");
      }
    }
  }

  /** Returns the cells from 0 up to some sizes. */
  public static Box of(int... sizes) {
    return between(new int[sizes.length], sizes);
  }

  /**
   * Returns the cells from one corner up to, but without, another. It is empty unless that is
   * higher.
   */
  public static Box between(int[] from, int[] to) {
    Box box = new Box(from.length, d -> from[d], d -> d < to.length ? to[d] : 0);
    box.check(to.length);
    return box;
  }

  /** Returns the number of dimensions. */
  public int dimensions() {
    return from.length;
  }

  /** Returns the first index in a dimension. */
  public int from(int dimension) {
    return bounded(Objects.checkIndex(dimension, 3) < from.length ? from[dimension] : 0);
  }

  /** Returns the index after the last in a dimension. */
  public int to(int dimension) {
    return bounded(Objects.checkIndex(dimension, 3) < to.length ? to[dimension] : 1);
  }

  /**
   * Changes nothing, but tells the JIT that k + 1 cannot overflow in a loop over the box. Only then
   * does it take a stencil's index checks out of the loop, which is three times as fast in the
   * benchmark {@code numeric}.
   */
  private static int bounded(int index) {
    return Math.min(LIMIT, Math.max(-LIMIT, index));
  }

  /** Returns the number of indices in a dimension. */
  public int size(int dimension) {
    return Math.subtractExact(to(dimension), from(dimension));
  }

  /** Returns the number of cells. */
  public long cellCount() {
    return Math.multiplyExact((long) size(0) * size(1), size(2));
  }

  /** Returns whether it has no cell. */
  public boolean isEmpty() {
    return from(0) == to(0) || from(1) == to(1) || from(2) == to(2);
  }

  /** Returns whether it has a cell. */
  public boolean contains(int... index) {
    check(index.length);
    return IntStream.range(0, index.length).allMatch(d -> index[d] >= from[d] && index[d] < to[d]);
  }

  /** Returns the cells that are in both boxes. */
  public Box intersect(Box other) {
    check(other.dimensions());
    return new Box(
        from.length, d -> Math.max(from[d], other.from[d]), d -> Math.min(to[d], other.to[d]));
  }

  /** Returns a box with so many more cells on every side, or fewer. An empty one stays empty. */
  public Box grow(int cells) {
    return isEmpty()
        ? this
        : new Box(
            from.length, d -> Math.subtractExact(from[d], cells), d -> Math.addExact(to[d], cells));
  }

  /** Returns the box moved by an offset in each dimension. */
  public Box shift(int... offsets) {
    check(offsets.length);
    return new Box(
        from.length,
        d -> Math.addExact(from[d], offsets[d]),
        d -> Math.addExact(to[d], offsets[d]));
  }

  /**
   * Returns up to six boxes that have, once each, the cells of this one that are not in another.
   */
  public List<Box> minus(Box other) {
    Box common = intersect(other);
    if (common.isEmpty()) {
      return isEmpty() ? List.of() : List.of(this);
    }
    List<Box> parts = new ArrayList<>();
    Box rest = this;
    for (int d = 0; d < from.length; d++) {
      parts.add(rest.with(d, from[d], common.from[d]));
      parts.add(rest.with(d, common.to[d], to[d]));
      rest = rest.with(d, common.from[d], common.to[d]);
    }
    return parts.stream().filter(part -> !part.isEmpty()).toList();
  }

  /** Returns the box with another range in one dimension. */
  public Box with(int dimension, int from, int to) {
    Objects.checkIndex(dimension, dimensions());
    return new Box(
        dimensions(), d -> d == dimension ? from : from(d), d -> d == dimension ? to : to(d));
  }

  /** Visits the cells in order. In a hot kernel, three loops of your own are faster. */
  public void forEach(CellConsumer action) {
    for (int i = from(0); i < to(0); i++) {
      for (int j = from(1); j < to(1); j++) {
        for (int k = from(2), end = to(2); k < end; k++) {
          action.accept(i, j, k);
        }
      }
    }
  }

  void check(int dimensions) {
    if (dimensions != from.length) {
      throw new IllegalArgumentException(
          this + " has " + from.length + " dimensions, not " + dimensions);
    }
  }

  /** Returns whether another box has the same corners. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Box box && Arrays.equals(from, box.from) && Arrays.equals(to, box.to);
  }

  /** Agrees with {@link #equals}. */
  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(from) + Arrays.hashCode(to);
  }

  /** Returns the ranges, as in {@code [0, 4) x [2, 3)}. */
  @Override
  public String toString() {
    return IntStream.range(0, from.length)
        .mapToObj(d -> "[" + from[d] + ", " + to[d] + ")")
        .collect(Collectors.joining(" x "));
  }
}
