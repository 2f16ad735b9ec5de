package io.bcl4j.numeric.grid;

import io.bcl4j.numeric.Box;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * How a view's indices lead to a grid's.
 *
 * @param box the view's cells
 * @param axes one for each dimension of the grid
 */
public record Window(Box box, List<Axis> axes) {
  /** The grid's index is {@code origin + step * index}, for the view's index in a dimension. */
  public record Axis(int dimension, long origin, long step) {
    /** In place of a dimension: a slice has fixed the grid's index at the origin. */
    static final int FIXED = -1;
  }

  /** Returns the view of a whole grid. */
  public static Window of(Box box) {
    return new Window(
        box, IntStream.range(0, box.dimensions()).mapToObj(d -> new Axis(d, 0, 1)).toList());
  }

  public Window restrict(Box part) {
    return new Window(box.intersect(part), axes);
  }

  public Window shift(int[] offsets) {
    return new Window(
        box.shift(offsets),
        change(
            a ->
                new Axis(
                    a.dimension,
                    a.origin - Math.multiplyExact(a.step, offsets[a.dimension]),
                    a.step)));
  }

  public Window stride(int[] steps) {
    Box strided = box;
    for (int d = 0; d < steps.length; d++) {
      if (steps[d] < 1) {
        throw new IllegalArgumentException("a stride must be positive, but is " + steps[d]);
      }
      strided =
          strided.with(d, Math.ceilDiv(box.from(d), steps[d]), Math.ceilDiv(box.to(d), steps[d]));
    }
    return new Window(
        strided,
        change(
            a -> new Axis(a.dimension, a.origin, Math.multiplyExact(a.step, steps[a.dimension]))));
  }

  public Window slice(int dimension, int index) {
    if (box.dimensions() == 1) {
      throw new IllegalArgumentException("a view of one dimension has no slices");
    } else if (index < box.from(Objects.checkIndex(dimension, box.dimensions()))
        || index >= box.to(dimension)) {
      throw new IndexOutOfBoundsException(
          box + " has no index " + index + " in dimension " + dimension);
    }
    int[] kept = IntStream.range(0, box.dimensions()).filter(d -> d != dimension).toArray();
    return new Window(
        Box.between(
            IntStream.of(kept).map(box::from).toArray(), IntStream.of(kept).map(box::to).toArray()),
        change(
            a ->
                a.dimension == dimension
                    ? new Axis(Axis.FIXED, a.origin + a.step * index, 0)
                    : new Axis(a.dimension - (a.dimension > dimension ? 1 : 0), a.origin, a.step)));
  }

  private List<Axis> change(UnaryOperator<Axis> change) {
    return axes.stream()
        .map(axis -> axis.dimension == Axis.FIXED ? axis : change.apply(axis))
        .toList();
  }

  /** Returns the view's cells that lie in a box of the grid. */
  public Box within(Box cells) {
    Box part = box;
    for (int d = 0; d < axes.size(); d++) {
      Axis axis = axes.get(d);
      int own = axis.dimension;
      if (own != Axis.FIXED) {
        long from = Math.ceilDiv(cells.from(d) - axis.origin, axis.step);
        long to = Math.ceilDiv(cells.to(d) - axis.origin, axis.step);
        part =
            part.with(
                own,
                Math.clamp(from, part.from(own), part.to(own)),
                Math.clamp(to, part.from(own), part.to(own)));
      } else if (axis.origin < cells.from(d) || axis.origin >= cells.to(d)) {
        return box.with(0, 0, 0);
      }
    }
    return part;
  }

  /** Returns the smallest box of the grid with all of the view's cells, of which there are some. */
  Box span() {
    int[] from = new int[axes.size()];
    int[] to = new int[axes.size()];
    for (int d = 0; d < from.length; d++) {
      Axis axis = axes.get(d);
      int own = Math.max(axis.dimension, 0); // A fixed axis has the step 0.
      from[d] = (int) (axis.origin + axis.step * box.from(own));
      to[d] = (int) (axis.origin + axis.step * (box.to(own) - 1L) + 1);
    }
    return Box.between(from, to);
  }

  /** Returns the bytes between neighbours along one of the view's dimensions, in a stored box. */
  long stride(Box stored, int dimension) {
    int d =
        IntStream.range(0, axes.size())
            .filter(i -> axes.get(i).dimension == dimension)
            .findFirst()
            .orElseThrow();
    return box.size(dimension) == 1 ? 0 : axes.get(d).step * Packing.stride(stored, d);
  }
}
