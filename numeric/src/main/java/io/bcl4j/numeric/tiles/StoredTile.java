package io.bcl4j.numeric.tiles;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.numeric.kernel.Csr;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import java.lang.foreign.MemorySegment;

/**
 * A sparse tile, or a summand of one, in an allocation on the tile's rank. It never changes.
 *
 * <pre>
 * | values: a double for each entry | columns: an int for each | starts: an int for each row, and one |
 * </pre>
 */
record StoredTile(int number, long address, int entries) {
  static final Codec<StoredTile> CODEC =
      new Codec<>() {
        @Override
        public void encode(StoredTile tile, ByteWriter out) {
          out.writeInt(tile.number);
          out.writeLong(tile.address);
          out.writeInt(tile.entries);
        }

        @Override
        public StoredTile decode(ByteReader in) {
          return new StoredTile(in.readInt(), in.readLong(), in.readInt());
        }
      };

  /** Writes a block that is not empty to a rank of the job, and waits until it has landed. */
  static StoredTile write(ContainerMemory memory, int rank, int number, Csr block) {
    long entries = block.entries();

    StoredTile tile =
        new StoredTile(
            number, memory.allocate(rank, block.bytes(), "a sparse matrix"), block.entries());
    memory.rputAsync(
        tile.value(0), MemorySegment.ofArray(block.values()).asSlice(0, entries * Double.BYTES));
    memory.rputAsync(
        tile.column(0), MemorySegment.ofArray(block.columns()).asSlice(0, entries * Integer.BYTES));
    memory.rputAsync(tile.start(0), MemorySegment.ofArray(block.starts()));
    memory.flush(rank);
    return tile;
  }

  private long value(int entry) {
    return address + (long) entry * Double.BYTES;
  }

  private long column(int entry) {
    return value(entries) + (long) entry * Integer.BYTES;
  }

  private long start(int row) {
    return column(entries) + (long) row * Integer.BYTES;
  }

  /** Reads some of its rows, in two round trips. */
  Csr read(GlobalMemory memory, int firstRow, int height, int width) {
    int[] starts = new int[height + 1];
    memory.rget(start(firstRow), MemorySegment.ofArray(starts));
    int first = starts[0];
    for (int row = 0; row <= height; row++) {
      starts[row] -= first;
    }
    Csr rows = new Csr(height, width, starts, new int[starts[height]], new double[starts[height]]);
    memory.rgetAsync(column(first), MemorySegment.ofArray(rows.columns()));
    memory.rget(value(first), MemorySegment.ofArray(rows.values()));
    return rows;
  }
}
