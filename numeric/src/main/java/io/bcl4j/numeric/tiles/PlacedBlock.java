package io.bcl4j.numeric.tiles;

import io.bcl4j.numeric.kernel.Csr;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Some entries of an area of a matrix. The block's rows and columns count from the area's first.
 */
record PlacedBlock(Area area, Csr block) {
  /** An entry under the matrix's own row and column. */
  record Entry(long row, long column, double value) {}

  /** Returns this rank's entries lazily, in blocks that are small enough for the heap. */
  static Stream<PlacedBlock> ownOf(Tiles tiles) {
    return LazyStreams.flatMap(tiles.own(), tile -> of(tiles, tile).iterator());
  }

  /** Does the same for the entries of an area. */
  static Stream<PlacedBlock> of(Tiles tiles, Area area) {
    return LazyStreams.flatMap(Stream.of(area), all -> tiles.blocks(all, Tiles.AT_ONCE))
        .map(block -> new PlacedBlock(area, block));
  }

  /** Returns the entries of some blocks lazily. */
  static Stream<Entry> entries(Stream<PlacedBlock> blocks) {
    return LazyStreams.flatMap(blocks, placed -> placed.entries().iterator());
  }

  private Stream<Entry> entries() {
    int[] rows = block.rowOfEachEntry();
    return IntStream.range(0, rows.length)
        .mapToObj(
            i ->
                new Entry(
                    area.row() + rows[i], area.column() + block.columns()[i], block.values()[i]));
  }
}
