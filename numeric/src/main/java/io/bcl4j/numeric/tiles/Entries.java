package io.bcl4j.numeric.tiles;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;

/**
 * The entries that one rank has for a new matrix, before the ranks meet to assemble it. They wait
 * in this rank's global memory. It is not thread-safe.
 */
public final class Entries implements AutoCloseable {
  private final Team team;
  private final Layout layout;
  private final Staging staged;
  private final byte[] entry = new byte[EntryLayout.BYTES];

  public Entries(Team team, Layout layout) {
    this.team = team;
    this.layout = layout;
    this.staged = new Staging(team, "a matrix's entries", 1);
  }

  public Layout layout() {
    return layout;
  }

  /** Adds an entry. If it throws, it has changed nothing. */
  public void add(long row, long column, double value) {
    Area _ = layout.area(row, column, 1, 1);
    EntryLayout.encode(entry, layout, row, column, value);
    staged.add(entry, 0, entry.length);
  }

  /** Collective. Makes a matrix of all ranks' entries, and drops them even if that fails. */
  public SparseTiles assemble() {
    try (staged) {
      return EntryShuffle.run(
          team,
          layout,
          sender ->
              Agreement.together(
                  team, "sending a matrix's entries", () -> staged.drain(sender::sendEncoded)));
    }
  }

  /** Collective. Does the same for a dense matrix. */
  public DenseTiles assembleDense(Layout wanted) {
    SparseTiles sparse = assemble();
    try {
      return DenseTiles.copyOf(sparse, wanted);
    } finally {
      sparse.free(); // The copy has ended on all ranks.
    }
  }

  /** Drops the entries. */
  @Override
  public void close() {
    staged.close();
  }
}
