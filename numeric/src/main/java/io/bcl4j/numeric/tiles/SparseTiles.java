package io.bcl4j.numeric.tiles;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.numeric.kernel.Csr;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A sparse matrix. Each rank has the directory of all tiles that are not empty. */
public final class SparseTiles implements Tiles {
  private final Team team;
  private final Layout layout;
  private final Map<Integer, StoredTile> directory;
  private final List<StoredTile> own;
  private final LongSummaryStatistics entries;

  SparseTiles(Team team, Layout layout, List<StoredTile> all) {
    this.team = team;
    this.layout = layout;
    this.directory = all.stream().collect(Collectors.toMap(StoredTile::number, tile -> tile));
    this.own = all.stream().filter(tile -> team.memory().isLocal(tile.address())).toList();
    this.entries = all.stream().mapToLong(StoredTile::entries).summaryStatistics();
  }

  /** Collective. */
  public static SparseTiles copyOf(Tiles source, Layout layout) {
    return copyOf(source, layout, false);
  }

  @Override
  public SparseTiles transposed(Layout wanted) {
    return copyOf(this, wanted, true);
  }

  private static SparseTiles copyOf(Tiles source, Layout layout, boolean transpose) {
    Entries copy = new Entries(layout);
    Consumer<Area> add =
        tile ->
            source
                .sparse(tile)
                .forEach(
                    (i, j, value) -> {
                      long row = tile.row() + i;
                      long column = tile.column() + j;
                      copy.add(transpose ? column : row, transpose ? row : column, value);
                    });
    Agreement.together(source.team(), "copying a matrix", () -> source.own().forEach(add));
    return copy.assemble(source.team());
  }

  @Override
  public Team team() {
    return team;
  }

  @Override
  public Layout layout() {
    return layout;
  }

  public long entries() {
    return entries.getSum();
  }

  public long entriesOfFullestTile() {
    return Math.max(entries.getMax(), 0);
  }

  @Override
  public double bytes() {
    return (double) entries() * (Double.BYTES + Integer.BYTES);
  }

  @Override
  public Stream<Area> own() {
    return own.stream().map(tile -> layout.tile(tile.number()));
  }

  @Override
  public boolean isEmpty(Area area) {
    return layout.parts(area).stream().allMatch(part -> stored(part) == null);
  }

  private @Nullable StoredTile stored(Area part) {
    return directory.get(layout.tileAt(part.row(), part.column()));
  }

  @Override
  public Csr sparse(Area area) {
    if (area.height() > Layout.LARGEST_TILE) {
      throw new IllegalArgumentException("a slice may have 2^28 rows, not " + area.height());
    } else if (area.elements() == 0) {
      return Csr.withRoom(area.height(), area.width(), 0);
    }
    Map<Long, List<Area>> bands =
        layout.parts(area).stream()
            .collect(Collectors.groupingBy(Area::row, TreeMap::new, Collectors.toList()));
    return Csr.stacked(bands.values().stream().map(parts -> band(area, parts)).toList());
  }

  /** Joins the parts of an area that lie side by side. */
  private Csr band(Area area, List<Area> parts) {
    int height = parts.getFirst().height();
    List<Csr> blocks = new ArrayList<>();
    for (Area part : parts) {
      StoredTile stored = stored(part);
      if (stored != null) {
        Area tile = layout.tile(stored.number());
        blocks.add(
            stored
                .read(team.memory(), (int) (part.row() - tile.row()), height, tile.width())
                .moved(0, (int) (tile.column() - area.column()), height, area.width()));
      }
    }
    return blocks.isEmpty() ? Csr.withRoom(height, area.width(), 0) : Csr.sum(blocks);
  }

  @Override
  public double[] dense(Area area) {
    double[] elements = area.newArray();
    sparse(area).forEach((row, column, value) -> elements[row * area.width() + column] = value);
    return elements;
  }

  @Override
  public void free() {
    own.forEach(tile -> team.memory().free(tile.address()));
  }
}
