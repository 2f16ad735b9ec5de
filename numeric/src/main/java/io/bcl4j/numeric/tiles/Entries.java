package io.bcl4j.numeric.tiles;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.numeric.Tiling;
import io.bcl4j.numeric.kernel.Triples;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The entries that one rank has for a new matrix, by tile. It is not thread-safe. */
public final class Entries {
  private final Layout layout;
  private final NavigableMap<Integer, Triples> tiles = new TreeMap<>();

  public Entries(Layout layout) {
    this.layout = layout;
  }

  public Layout layout() {
    return layout;
  }

  public void add(long row, long column, double value) {
    Area _ = layout.area(row, column, 1, 1);
    Tiling tiling = layout.tiling();
    tiles
        .computeIfAbsent(layout.tileAt(row, column), _ -> new Triples())
        .add((int) (row % tiling.tileHeight()), (int) (column % tiling.tileWidth()), value);
  }

  /** Collective. Makes a matrix of all ranks' entries, and forgets them. */
  public SparseTiles assemble(Team team) {
    return Assembly.run(
        team,
        layout,
        assembly ->
            Agreement.together(
                team,
                "storing a matrix's entries",
                () -> {
                  while (!tiles.isEmpty()) {
                    Map.Entry<Integer, Triples> next = tiles.pollFirstEntry();
                    Area tile = layout.tile(next.getKey());
                    assembly.add(tile, next.getValue().toCsr(tile.height(), tile.width()));
                  }
                }));
  }

  /** Collective. Does the same for a dense matrix. */
  public DenseTiles assembleDense(Team team, Layout wanted) {
    SparseTiles sparse = assemble(team);
    try {
      return DenseTiles.copyOf(sparse, wanted);
    } finally {
      sparse.free(); // The copy has ended on all ranks.
    }
  }
}
