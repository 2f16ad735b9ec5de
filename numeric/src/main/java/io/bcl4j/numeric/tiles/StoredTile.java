package io.bcl4j.numeric.tiles;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.numeric.kernel.Csr;
import io.bcl4j.numeric.kernel.Triples;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * A sparse tile, or a summand of one, in an allocation on the tile's rank. It never changes.
 *
 * <pre>
 * | values: a double for each entry | columns: an int for each | starts: an int for each row, and one |
 * </pre>
 *
 * @param listed whether it has the row of each entry in place of the starts. Only a summand may, so
 *     that many small ones do not each take room for all of the tile's rows
 */
record StoredTile(int number, long address, int entries, boolean listed) {
  static final Codec<StoredTile> CODEC =
      new Codec<>() {
        @Override
        public void encode(StoredTile tile, ByteWriter out) {
          out.writeInt(tile.number);
          out.writeLong(tile.address);
          out.writeInt(tile.entries);
          out.writeBoolean(tile.listed);
        }

        @Override
        public StoredTile decode(ByteReader in) {
          return new StoredTile(in.readInt(), in.readLong(), in.readInt(), in.readBoolean());
        }
      };

  /** Writes a block that is not empty to a rank of the job, and waits until it has landed. */
  static StoredTile write(ContainerMemory memory, int rank, int number, Csr block) {
    return write(memory, rank, number, block, block.starts(), false);
  }

  /** Does the same for a listed summand, whose block starts at a row of the tile. */
  static StoredTile writeListed(
      ContainerMemory memory, int rank, int number, Csr block, int firstRow) {
    int[] rows = new int[block.entries()];
    for (int row = 0; row < block.height(); row++) {
      Arrays.fill(rows, block.starts()[row], block.starts()[row + 1], firstRow + row);
    }
    return write(memory, rank, number, block, rows, true);
  }

  private static StoredTile write(
      ContainerMemory memory, int rank, int number, Csr block, int[] startsOrRows, boolean listed) {
    long entries = block.entries();
    long bytes = entries * Double.BYTES + (entries + startsOrRows.length) * Integer.BYTES;
    long address = memory.allocate(rank, bytes, "a sparse matrix");
    StoredTile tile = new StoredTile(number, address, block.entries(), listed);
    memory.rputAsync(
        tile.value(0), MemorySegment.ofArray(block.values()).asSlice(0, entries * Double.BYTES));
    memory.rputAsync(
        tile.column(0), MemorySegment.ofArray(block.columns()).asSlice(0, entries * Integer.BYTES));
    memory.rputAsync(tile.start(0), MemorySegment.ofArray(startsOrRows));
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

  /** Reads the entries of a listed summand. */
  void readListed(GlobalMemory memory, Triples target) {
    double[] values = new double[entries];
    int[] columnsAndRows = new int[2 * entries];
    memory.rgetAsync(value(0), MemorySegment.ofArray(values));
    memory.rget(column(0), MemorySegment.ofArray(columnsAndRows));
    for (int i = 0; i < entries; i++) {
      target.add(columnsAndRows[entries + i], columnsAndRows[i], values[i]);
    }
  }

  /** Reads some rows of one that is not listed, in two round trips. */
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
