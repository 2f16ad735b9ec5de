package io.bcl4j.numeric.tiles;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.numeric.kernel.Csr;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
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
    Team team = source.team();
    return EntryShuffle.run(
        team,
        layout,
        sender ->
            Agreement.together(
                team,
                "copying a matrix",
                () -> source.own().forEach(tile -> send(source, tile, sender, transpose))));
  }

  private static void send(Tiles source, Area tile, EntryShuffle.Sender sender, boolean transpose) {
    Csr.EntryConsumer send =
        (i, j, value) -> {
          long row = tile.row() + i;
          long column = tile.column() + j;
          sender.send(transpose ? column : row, transpose ? row : column, value);
        };
    source.blocks(tile, AT_ONCE).forEachRemaining(block -> block.forEach(send));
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

  /** Returns the tile in which an area starts, unless it is empty. */
  @Nullable StoredTile stored(Area part) {
    return directory.get(layout.tileAt(part.row(), part.column()));
  }

  /** Returns the columns of the entries in one of {@link #own}, as ints where they are stored. */
  public MemorySegment ownColumns(Area tile) {
    StoredTile stored = Objects.requireNonNull(stored(tile));
    return team.memory().localSegment(stored.column(0), (long) stored.entries() * Integer.BYTES);
  }

  @Override
  public Iterator<Csr> blocks(Area area, int most) {
    return new AreaReader(this, area, most);
  }

  /** Returns all of an area's entries in one block, at two round trips for each tile. */
  public Csr slice(Area area) {
    if (area.height() > Layout.LARGEST_TILE) {
      throw new IllegalArgumentException("a slice may have 2^28 rows, not " + area.height());
    }
    List<Csr> blocks = new ArrayList<>();
    blocks(area, Integer.MAX_VALUE).forEachRemaining(blocks::add);
    return blocks.isEmpty() ? Csr.empty(area.height(), area.width()) : Csr.sum(blocks);
  }

  @Override
  public double[] dense(Area area) {
    double[] elements = area.newArray();
    Csr.EntryConsumer set = (row, column, value) -> elements[row * area.width() + column] = value;
    blocks(area, AT_ONCE).forEachRemaining(block -> block.forEach(set));
    return elements;
  }

  @Override
  public void free() {
    own.forEach(tile -> team.memory().free(tile.address()));
  }
}
