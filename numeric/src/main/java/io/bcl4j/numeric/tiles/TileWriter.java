package io.bcl4j.numeric.tiles;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.numeric.kernel.Csr;
import java.lang.foreign.MemorySegment;

/** Fills the allocation of a {@link StoredTile} on any rank, one block after another. */
final class TileWriter {
  private static final int STARTS_AT_ONCE = 1 << 16;

  private final GlobalMemory memory;
  private final StoredTile tile;
  private final int groups;
  private final int[] starts;
  private int nextGroup;
  private int written;

  TileWriter(GlobalMemory memory, StoredTile tile, int height) {
    this.memory = memory;
    this.tile = tile;
    this.groups = tile.groups(height);
    this.starts = new int[Math.min(groups + 1, STARTS_AT_ONCE)];
  }

  /** Writes a block of the tile's size, whose entries all come after the earlier ones. */
  void append(Csr block) {
    long entries = block.entries();
    if (tile.storesRows()) {
      memory.rputAsync(tile.row(written), MemorySegment.ofArray(block.rowOfEachEntry()));
    }
    memory.rputAsync(
        tile.column(written),
        MemorySegment.ofArray(block.columns()).asSlice(0, entries * Integer.BYTES));
    memory.rput(
        tile.value(written),
        MemorySegment.ofArray(block.values()).asSlice(0, entries * Double.BYTES));
    for (int i = 0; i < block.rows().length; i++) {
      startGroupsUpTo(block.rows()[i] >> tile.shift(), written + block.starts()[i]);
    }
    written += block.entries();
  }

  /** Writes the last starts, and waits until all has landed. */
  void finish() {
    startGroupsUpTo(groups, written);
    memory.flush(GlobalMemory.rankOf(tile.address()));
  }

  private void startGroupsUpTo(int group, int entry) {
    for (; nextGroup <= group; nextGroup++) {
      int at = nextGroup % STARTS_AT_ONCE;
      starts[at] = entry;
      if (at == STARTS_AT_ONCE - 1 || nextGroup == groups) {
        memory.rput(
            tile.start(nextGroup - at),
            MemorySegment.ofArray(starts).asSlice(0, (at + 1L) * Integer.BYTES));
      }
    }
  }
}
