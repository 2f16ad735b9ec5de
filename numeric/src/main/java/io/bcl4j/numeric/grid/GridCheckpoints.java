package io.bcl4j.numeric.grid;

import io.bcl4j.containers.Checkpoint;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Container;
import io.bcl4j.numeric.Box;
import io.bcl4j.numeric.DGrid;
import io.bcl4j.numeric.GridView;
import io.bcl4j.numeric.tiles.Part;
import io.bcl4j.serialization.Codec;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Saves a grid's own cells in boxes. A part's places are a box's first corner, and then its last.
 * The checkpoint's numbers are the dimensions, three sizes, the ghosts, the periodic bits and 1 for
 * corners.
 */
public final class GridCheckpoints {
  private static final Codec<Part> PARTS = new Part.Named("grid part");

  private GridCheckpoints() {}

  /** Collective. */
  public static void save(Container<Blocks> container, Path file) {
    Blocks blocks = container.storage();
    Decomposition grid = blocks.grid;
    Checkpoint.save(
        container,
        file,
        PARTS,
        _ -> blocks.ownPieces(Window.of(grid.box())).map(piece -> part(blocks, piece)),
        grid.box().dimensions(),
        grid.box().size(0),
        grid.box().size(1),
        grid.box().size(2),
        grid.ghosts(),
        grid.periodic(),
        grid.corners() ? 1 : 0);
  }

  private static Part part(Blocks blocks, Box piece) {
    int dimensions = piece.dimensions();
    long[] corners = new long[2 * dimensions];
    Arrays.setAll(corners, i -> i < dimensions ? piece.from(i) : piece.to(i - dimensions));
    double[] values = new double[(int) piece.cellCount()];
    blocks.get(Window.of(piece), MemorySegment.ofArray(values));
    return new Part(corners, values);
  }

  /** Collective. {@code wrap} makes the container, which is closed again if the file is damaged. */
  public static DGrid load(Team team, Path file, Function<Blocks, DGrid> wrap) {
    return Checkpoint.load(
        team,
        file,
        PARTS,
        saved -> {
          int dimensions = (int) saved.number(0);
          saved.require(dimensions >= 1 && dimensions <= 3);
          saved.require(
              IntStream.rangeClosed(1, 4)
                  .allMatch(
                      i ->
                          saved.number(i) >= (i < 4 ? 1 : 0)
                              && saved.number(i) <= Decomposition.LONGEST));
          Box box =
              Box.of(
                  IntStream.rangeClosed(1, dimensions).map(i -> (int) saved.number(i)).toArray());
          Decomposition shape =
              Decomposition.of(
                  team.size(),
                  box,
                  (int) saved.number(4),
                  (int) saved.number(5),
                  saved.number(6) == 1,
                  List.of());
          DGrid grid = wrap.apply(new Blocks(team, shape));
          try {
            saved.forEach(
                part -> {
                  int[] corners = LongStream.of(part.places()).mapToInt(at -> (int) at).toArray();
                  saved.require(corners.length == 2 * dimensions);
                  GridView view =
                      grid.restrict(
                          Box.between(
                              Arrays.copyOf(corners, dimensions),
                              Arrays.copyOfRange(corners, dimensions, corners.length)));
                  saved.require(view.box().cellCount() == part.values().length);
                  view.setAll(part.values());
                });
          } catch (RuntimeException e) {
            grid.close();
            throw e;
          }
          team.barrier();
          return grid;
        });
  }
}
