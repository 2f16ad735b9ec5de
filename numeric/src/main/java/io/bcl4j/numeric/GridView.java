package io.bcl4j.numeric;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Action;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.Operation;
import io.bcl4j.core.kit.Spill;
import io.bcl4j.numeric.grid.Blocks;
import io.bcl4j.numeric.grid.Window;
import java.lang.foreign.MemorySegment;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Cells of a {@link DGrid}, under indices of their own. Making a view copies and sends nothing. Any
 * thread of any rank may read and write through one, with no help from the owners. Writes have
 * landed when they return, but only a barrier orders them with other ranks' work. A view never has
 * ghost cells.
 */
public sealed class GridView permits DGrid {
  static final Action READ = Action.of("read the grid");
  static final Action WRITE = Action.of("changed the grid");

  /** Gives the value for a cell. Indices of missing dimensions are 0. */
  @FunctionalInterface
  public interface CellFunction {
    /** Returns it. */
    double apply(int i, int j, int k);
  }

  final Container<Blocks> container;
  final long id;
  private final Window window;

  GridView(Container<Blocks> container, Window window) {
    this.container = container;
    this.id = container.handle().id();
    this.window = window;
  }

  /** Returns the grid's team. */
  public final Team team() {
    return container.team();
  }

  /** Returns the view's cells. */
  public final Box box() {
    return window.box();
  }

  /** Returns the cells that are in a box too. They keep their indices. */
  public final GridView restrict(Box box) {
    return new GridView(container, window.restrict(box));
  }

  /** Returns the cells with one index in a dimension, as a view without that dimension. */
  public final GridView slice(int dimension, int index) {
    return new GridView(container, window.slice(dimension, index));
  }

  /**
   * Returns a view whose index i is this one's {@code step * i}, with a step for each dimension.
   */
  public final GridView stride(int... steps) {
    box().check(steps.length);
    return new GridView(container, window.stride(steps));
  }

  /**
   * Returns a view whose index {@code i + offset} is this one's i, with an offset for each
   * dimension.
   */
  public final GridView shift(int... offsets) {
    return new GridView(container, window.shift(offsets));
  }

  /**
   * Returns a cell's value, in one round trip.
   *
   * @throws IndexOutOfBoundsException if the view has no such cell
   */
  public final double get(int... index) {
    return at(index).toArray()[0];
  }

  /**
   * Returns the view of one cell, which {@link #setAll(double...)} sets. It throws as {@link #get}
   * does.
   */
  public final GridView at(int... index) {
    if (!box().contains(index)) {
      throw new IndexOutOfBoundsException(Arrays.toString(index) + " is not in " + box());
    }
    return restrict(Box.between(index, IntStream.of(index).map(i -> i + 1).toArray()));
  }

  /** Returns all values, with the last index running fastest, in one round trip. */
  public final double[] toArray() {
    if (box().cellCount() > Integer.MAX_VALUE - 8) {
      throw new IllegalArgumentException(box() + " is too large for an array");
    }
    double[] values = new double[(int) box().cellCount()];
    read(MemorySegment.ofArray(values));
    return values;
  }

  private void read(MemorySegment target) {
    try (Operation _ = container.begin(READ)) {
      container.storage().get(window, target);
    }
  }

  /**
   * Sets all values, in the order of {@link #toArray} and in one round trip.
   *
   * @throws IllegalArgumentException unless there is one for each cell
   */
  public final void setAll(double... values) {
    if (values.length != box().cellCount()) {
      throw new IllegalArgumentException(box() + " cannot take " + values.length + " values");
    }
    write(MemorySegment.ofArray(values));
  }

  private void write(MemorySegment source) {
    try (Operation _ = container.begin(WRITE)) {
      container.storage().put(window, source);
    }
  }

  /**
   * Collective. Sets each cell, on the rank that holds it, between two barriers. The function may
   * read that cell and other containers, but make no collective call. If it throws, this throws on
   * all ranks, and only some cells have been set.
   */
  public final void fill(CellFunction function) {
    Agreement.same(team(), "fill on " + this);
    team().barrier();
    Consumer<Box> fill =
        piece -> {
          DoubleBuffer values = DoubleBuffer.allocate((int) piece.cellCount());
          piece.forEach((i, j, k) -> values.put(function.apply(i, j, k)));
          restrict(piece).setAll(values.array());
        };
    Stream<Box> own = container.storage().ownPieces(window);
    Agreement.together(
        team(),
        "fill",
        () -> Agreement.withoutCollectives("fill's function", () -> own.forEach(fill)));
    team().barrier();
  }

  /**
   * Collective. Copies the cells whose indices both views have, between two barriers. The views may
   * be of one grid, and overlap. In that case each rank needs global memory for a second copy of
   * its part of those cells.
   *
   * @throws IllegalArgumentException on all ranks, if the dimensions, teams or ranks' arguments
   *     differ
   */
  public final void copyFrom(GridView source) {
    Agreement.same(team(), "a copy from " + source + " to " + this);
    if (!team().equals(source.team())) {
      throw new IllegalArgumentException("the grids must be on one team");
    }
    Window target = window.restrict(source.box());
    team().barrier();
    if (source.id == id) {
      copyWithinGrid(source, target);
    } else {
      forOwnPieces(target, piece -> restrict(piece).setAll(source.restrict(piece).toArray()));
    }
    team().barrier();
  }

  /** Collective. All ranks read before any writes, as the views may overlap. */
  private void copyWithinGrid(GridView source, Window target) {
    try (Spill waiting = new Spill(team(), "a copy within a grid")) {
      forOwnPieces(
          target,
          piece -> {
            byte[] cells = new byte[(int) piece.cellCount() * Double.BYTES];
            source.restrict(piece).read(MemorySegment.ofArray(cells));
            waiting.add(cells, 0, cells.length);
          });
      forOwnPieces(
          target,
          piece -> {
            byte[] cells = new byte[waiting.nextLength()];
            waiting.take(cells, 0);
            restrict(piece).write(MemorySegment.ofArray(cells));
          });
    }
  }

  /** Collective. Runs one phase of a copy. */
  private void forOwnPieces(Window target, Consumer<Box> action) {
    Agreement.together(
        team(), "a copy", () -> container.storage().ownPieces(target).forEach(action));
  }

  /** Says which cells of which grid these are. */
  @Override
  public final String toString() {
    return "grid " + id + " at " + window;
  }
}
