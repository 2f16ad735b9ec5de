package io.bcl4j.numeric.tiles;

import io.bcl4j.containers.Checkpoint;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Container;
import io.bcl4j.numeric.Tiling;
import io.bcl4j.numeric.kernel.Csr;
import io.bcl4j.serialization.Codec;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Saves matrices in parts. A checkpoint's numbers are the rows, the columns, the four of the
 * tiling, and the number of ranks. A team of that size gets the same tiling again, and others the
 * default. A dense part has the four numbers of its area, and a sparse one a row and a column for
 * each value.
 */
public final class MatrixCheckpoints {
  private static final Codec<Part> DENSE = new Part.Named("dense matrix part");
  private static final Codec<Part> SPARSE = new Part.Named("sparse matrix part");

  private MatrixCheckpoints() {}

  /** Collective. */
  public static void save(Container<? extends Tiles> container, Path file) {
    Tiles tiles = container.storage();
    Tiling tiling = tiles.layout().tiling();
    boolean dense = tiles instanceof DenseTiles;
    Checkpoint.save(
        container,
        file,
        dense ? DENSE : SPARSE,
        _ -> tiles instanceof DenseTiles all ? denseParts(all) : sparseParts(tiles),
        tiles.layout().rows(),
        tiles.layout().columns(),
        tiling.tileHeight(),
        tiling.tileWidth(),
        tiling.gridRows(),
        tiling.gridColumns(),
        tiles.team().size());
  }

  private static Stream<Part> denseParts(DenseTiles tiles) {
    return tiles
        .ownPieces()
        .map(
            area ->
                new Part(
                    new long[] {area.row(), area.column(), area.height(), area.width()},
                    tiles.dense(area)));
  }

  private static Stream<Part> sparseParts(Tiles tiles) {
    return PlacedBlock.ownOf(tiles)
        .filter(placed -> placed.block().entries() > 0)
        .map(
            placed -> {
              Csr block = placed.block();
              int[] rows = block.rowOfEachEntry();
              long[] places = new long[2 * rows.length];
              for (int i = 0; i < rows.length; i++) {
                places[2 * i] = placed.area().row() + rows[i];
                places[2 * i + 1] = placed.area().column() + block.columns()[i];
              }
              return new Part(places, Arrays.copyOf(block.values(), rows.length));
            });
  }

  /** Collective. */
  public static DenseTiles loadDense(Team team, Path file) {
    return Checkpoint.load(
        team,
        file,
        DENSE,
        saved ->
            DenseTiles.filled(
                team,
                layout(team, saved, () -> Layout.dense(team, saved.number(0), saved.number(1))),
                tiles ->
                    saved.forEach(
                        part -> {
                          long[] at = part.places();
                          saved.require(
                              at.length == 4
                                  && tiles
                                      .layout()
                                      .contains(at[0], at[1], (int) at[2], (int) at[3]));
                          Area area = new Area(at[0], at[1], (int) at[2], (int) at[3]);
                          saved.require(area.elements() == part.values().length);
                          tiles.put(area, MemorySegment.ofArray(part.values()));
                        })));
  }

  /** Collective. */
  public static SparseTiles loadSparse(Team team, Path file) {
    return Checkpoint.load(
        team,
        file,
        SPARSE,
        saved -> {
          Layout layout =
              layout(team, saved, () -> Layout.sparse(team, saved.number(0), saved.number(1)));
          return EntryShuffle.run(
              team, layout, sender -> saved.forEach(part -> send(saved, part, layout, sender)));
        });
  }

  private static void send(
      Checkpoint<Part> saved, Part part, Layout layout, EntryShuffle.Sender sender) {
    long[] places = part.places();
    saved.require(places.length == 2 * part.values().length);
    for (int i = 0; i < part.values().length; i++) {
      saved.require(layout.contains(places[2 * i], places[2 * i + 1], 1, 1));
      sender.send(places[2 * i], places[2 * i + 1], part.values()[i]);
    }
  }

  private static Layout layout(Team team, Checkpoint<Part> saved, Supplier<Layout> otherwise) {
    if (saved.number(6) != team.size()) {
      return otherwise.get();
    }
    Tiling tiling =
        new Tiling(
            (int) saved.number(2),
            (int) saved.number(3),
            (int) saved.number(4),
            (int) saved.number(5));
    return new Layout(saved.number(0), saved.number(1), tiling);
  }
}
