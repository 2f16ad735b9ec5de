package io.bcl4j.numeric.tiles;

import io.bcl4j.numeric.kernel.Csr;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * Reads an area of a sparse matrix tile by tile, as {@link Tiles#blocks} describes. It joins small
 * parts into one block. Only {@link #next} reads global memory.
 */
final class AreaReader implements Iterator<Csr> {
  /** A tile that is being read, and how far its entries must move to get into the area. */
  private record Source(TileReader reader, int down, int right) {}

  private final SparseTiles tiles;
  private final Area area;
  private final int most;
  private final Iterator<Area> parts;
  private @Nullable Source source;

  AreaReader(SparseTiles tiles, Area area, int most) {
    this.tiles = tiles;
    this.area = area;
    this.most = most;
    this.parts = tiles.layout().parts(area).iterator();
  }

  @Override
  public boolean hasNext() {
    return unfinished() != null;
  }

  @Override
  public Csr next() {
    List<Csr> blocks = new ArrayList<>();
    long size = 0;
    for (Source from = unfinished(); from != null && size <= most / 2; from = unfinished()) {
      Csr block =
          from.reader
              .next((int) (most - size))
              .moved(from.down, from.right, area.height(), area.width());
      size += Math.max(block.entries(), block.rows().length);
      if (block.rows().length > 0 || blocks.isEmpty()) {
        blocks.add(block);
      }
    }
    if (blocks.isEmpty()) {
      throw new NoSuchElementException();
    }
    return Csr.sum(blocks);
  }

  private @Nullable Source unfinished() {
    while (source == null || !source.reader.hasNext()) {
      if (!parts.hasNext()) {
        return null;
      }
      source = open(parts.next());
    }
    return source;
  }

  private @Nullable Source open(Area part) {
    StoredTile stored = tiles.stored(part);
    if (stored == null) {
      return null;
    }
    Area tile = tiles.layout().tile(stored.number());
    int first = (int) (part.row() - tile.row());
    return new Source(
        new TileReader(tiles.team().memory(), stored, tile, first, first + part.height()),
        (int) (tile.row() - area.row()),
        (int) (tile.column() - area.column()));
  }
}
