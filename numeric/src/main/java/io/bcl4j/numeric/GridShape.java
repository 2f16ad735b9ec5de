package io.bcl4j.numeric;

import io.bcl4j.core.Team;
import io.bcl4j.numeric.grid.Decomposition;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a {@link DGrid} is made from. It is immutable, so each method returns a new shape. A number
 * out of range is an {@link IllegalArgumentException}.
 */
public final class GridShape {

  private final Box box;
  private final int ghosts;

  /** A bit for each dimension. */
  private final int periodic;

  private final boolean corners;
  private final List<Integer> ranks;

  GridShape(Box box, int ghosts, int periodic, boolean corners, List<Integer> ranks) {
    this.box = box;
    this.ghosts = ghosts;
    this.periodic = periodic;
    this.corners = corners;
    this.ranks = ranks;
  }

  /** Returns one with 1 to 3 sizes of 1 to 2^29 each, and no ghost cells. */
  public static GridShape of(int... sizes) {
    IntStream.of(sizes).forEach(size -> check("a grid's size", size, 1, Decomposition.LONGEST));
    return new GridShape(Box.of(sizes), 0, 0, false, List.of());
  }

  /**
   * Gives each rank so many layers of ghost cells on every side. They may reach past a neighbour.
   */
  public GridShape ghosts(int width) {
    check("the width of ghost cells", width, 0, Decomposition.LONGEST);
    return new GridShape(box, width, periodic, corners, ranks);
  }

  /** Makes all dimensions wrap around. */
  public GridShape periodic() {
    return periodic(IntStream.range(0, box.dimensions()).toArray());
  }

  /** Makes some dimensions wrap around. An empty array names none. */
  public GridShape periodic(int... dimensions) {
    int bits = periodic;
    for (int dimension : dimensions) {
      check("a periodic dimension", dimension, 0, box.dimensions() - 1);
      bits |= 1 << dimension;
    }
    return new GridShape(box, ghosts, bits, corners, ranks);
  }

  /** Has an exchange fill the edges and corners of the ghost cells too, not only their faces. */
  public GridShape corners() {
    return new GridShape(box, ghosts, periodic, true, ranks);
  }

  /**
   * Sets the number of ranks along each dimension, whose product must be the team's size. By
   * default the blocks are as near to cubes as can be.
   */
  public GridShape ranks(int... counts) {
    box.check(counts.length);
    IntStream.of(counts).forEach(count -> check("a number of ranks", count, 1, 1 << 20));
    return new GridShape(box, ghosts, periodic, corners, IntStream.of(counts).boxed().toList());
  }

  private static void check(String what, int value, int least, int most) {
    if (value < least || value > most) {
      throw new IllegalArgumentException(
          "%s must be from %d to %d, but is %d".formatted(what, least, most, value));
    }
  }

  Decomposition on(Team team) {
    return Decomposition.of(team.size(), box, ghosts, periodic, corners, ranks);
  }

  /** Describes all of it. */
  @Override
  public String toString() {
    return "%s with %d ghosts%s, periodic in %s, on %s ranks"
        .formatted(
            box,
            ghosts,
            corners ? " and corners" : "",
            BitSet.valueOf(new long[] {periodic}),
            ranks.isEmpty() ? "any" : ranks);
  }
}
