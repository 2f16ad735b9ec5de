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
import java.util.stream.IntStream;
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
        _ ->
            tiles.own().flatMap(tile -> dense ? denseParts(tiles, tile) : sparseParts(tiles, tile)),
        tiles.layout().rows(),
        tiles.layout().columns(),
        tiling.tileHeight(),
        tiling.tileWidth(),
        tiling.gridRows(),
        tiling.gridColumns(),
        tiles.team().size());
  }

  private static Stream<Part> denseParts(Tiles tiles, Area tile) {
    return tile.cut(Math.max(1, Part.VALUES / tile.width()), Part.VALUES).stream()
        .map(
            area ->
                new Part(
                    new long[] {area.row(), area.column(), area.height(), area.width()},
                    tiles.dense(area)));
  }

  private static Stream<Part> sparseParts(Tiles tiles, Area tile) {
    Csr block = tiles.sparse(tile);
    return IntStream.range(0, Math.ceilDiv(block.entries(), Part.VALUES))
        .mapToObj(
            part -> {
              int first = part * Part.VALUES;
              int count = Math.min(Part.VALUES, block.entries() - first);
              long[] places = new long[2 * count];
              for (int i = 0; i < count; i++) {
                places[2 * i] = tile.row() + block.rowOf(first + i);
                places[2 * i + 1] = tile.column() + block.columns()[first + i];
              }
              return new Part(places, Arrays.copyOfRange(block.values(), first, first + count));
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
          Entries entries =
              new Entries(
                  layout(team, saved, () -> Layout.sparse(team, saved.number(0), saved.number(1))));
          saved.forEach(
              part -> {
                saved.require(part.places().length == 2 * part.values().length);
                for (int i = 0; i < part.values().length; i++) {
                  saved.require(
                      entries
                          .layout()
                          .contains(part.places()[2 * i], part.places()[2 * i + 1], 1, 1));
                  entries.add(part.places()[2 * i], part.places()[2 * i + 1], part.values()[i]);
                }
              });
          return entries.assemble(team);
        });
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
