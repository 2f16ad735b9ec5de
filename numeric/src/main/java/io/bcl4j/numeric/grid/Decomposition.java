package io.bcl4j.numeric.grid;

import io.bcl4j.numeric.Box;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A grid cut into one block for each rank. Blocks may be empty.
 *
 * @param periodic a bit for each dimension
 * @param ranks how many lie along each dimension. They are numbered with the last running fastest
 */
public record Decomposition(
    Box box, int ghosts, int periodic, boolean corners, List<Integer> ranks) {
  /** The largest size, and the widest ghosts. */
  public static final int LONGEST = 1 << 29;

  /** An empty list of ranks chooses blocks that are near to cubes. */
  public static Decomposition of(
      int size, Box box, int ghosts, int periodic, boolean corners, List<Integer> ranks) {
    if (!ranks.isEmpty() && ranks.stream().mapToLong(n -> n).reduce(1, (a, b) -> a * b) != size) {
      throw new IllegalArgumentException(
          "a grid of ranks " + ranks + " does not fit a team of " + size);
    } else if (IntStream.range(0, box.dimensions())
            .mapToDouble(d -> box.size(d) + 2.0 * ghosts)
            .reduce(1, (a, b) -> a * b)
        > 0x1p56) {
      throw new IllegalArgumentException("a grid of " + box + " is too large");
    }
    return new Decomposition(
        box, ghosts, periodic, corners, ranks.isEmpty() ? evenly(size, box) : ranks);
  }

  /** Gives each prime factor, the largest first, to the dimension in which blocks are longest. */
  private static List<Integer> evenly(int size, Box box) {
    Deque<Integer> factors = new ArrayDeque<>();
    for (int rest = size, factor = 2; rest > 1; factor++) {
      for (; rest % factor == 0; rest /= factor) {
        factors.push(factor);
      }
    }
    List<Integer> ranks = new ArrayList<>(Collections.nCopies(box.dimensions(), 1));
    for (int factor : factors) {
      int longest = 0;
      for (int d = 1; d < ranks.size(); d++) {
        if ((long) box.size(d) * ranks.get(longest) > (long) box.size(longest) * ranks.get(d)) {
          longest = d;
        }
      }
      ranks.set(longest, ranks.get(longest) * factor);
    }
    return List.copyOf(ranks);
  }

  boolean isPeriodic(int dimension) {
    return ((periodic >> dimension) & 1) == 1;
  }

  /** Returns where the block at a position along a dimension starts. */
  int start(int dimension, int position) {
    return (int) ((long) box.size(dimension) * position / ranks.get(dimension));
  }

  /** Returns the position along a dimension of the block with an index. */
  int positionOf(int dimension, int index) {
    return (int) (((index + 1L) * ranks.get(dimension) - 1) / box.size(dimension));
  }

  /** Returns a member's own cells. */
  public Box block(int member) {
    Box block = box;
    for (int d = ranks.size() - 1, rest = member; d >= 0; rest /= ranks.get(d--)) {
      block = block.with(d, start(d, rest % ranks.get(d)), start(d, rest % ranks.get(d) + 1));
    }
    return block;
  }

  /** Returns those with its ghost cells, as it stores them. */
  public Box stored(int member) {
    return block(member).grow(ghosts);
  }

  /** Returns the members whose blocks may meet a box within the grid. */
  IntStream membersNear(Box cells) {
    IntStream members = IntStream.of(0);
    for (int d = 0; d < ranks.size(); d++) {
      int count = ranks.get(d);
      int first = positionOf(d, cells.from(d));
      int last = positionOf(d, cells.to(d) - 1);
      members =
          members.flatMap(
              outer -> IntStream.rangeClosed(outer * count + first, outer * count + last));
    }
    return members;
  }
}
