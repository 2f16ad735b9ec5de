package io.bcl4j.numeric.tiles;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;

/**
 * A sparse tile, or a summand of one, in an allocation on the tile's rank. It never changes. Its
 * entries are sorted by row and column.
 *
 * <pre>
 * | values: a double for each entry | columns: an int for each | rows: an int for each, or none |
 * | starts: an int for each group of rows, and one |
 * </pre>
 *
 * <p>Usually each row is a group of its own, and the rows are not stored. A nearly empty tile has
 * larger groups, with about four entries or more in each, and stores the row of each entry. Either
 * way a reader finds any row in two round trips, and an entry takes at most 20 bytes.
 *
 * @param shift a group has {@code 1 << shift} rows
 */
record StoredTile(int number, long address, int entries, int shift) {
  static final Codec<StoredTile> CODEC =
      new Codec<>() {
        @Override
        public void encode(StoredTile tile, ByteWriter out) {
          out.writeInt(tile.number);
          out.writeLong(tile.address);
          out.writeInt(tile.entries);
          out.writeByte((byte) tile.shift);
        }

        @Override
        public StoredTile decode(ByteReader in) {
          return new StoredTile(in.readInt(), in.readLong(), in.readInt(), in.readByte());
        }
      };

  private static final int ENTRIES_PER_GROUP = 4;

  /** Returns the layout for a tile of some height, at the address 0. */
  static StoredTile planned(int number, int height, int entries) {
    int shift = 0;
    while (entries < height / 2 && height >> shift > entries / ENTRIES_PER_GROUP) {
      shift++;
    }
    return new StoredTile(number, 0, entries, shift);
  }

  StoredTile at(long newAddress) {
    return new StoredTile(number, newAddress, entries, shift);
  }

  boolean storesRows() {
    return shift > 0;
  }

  /** Returns the number of groups that hold the rows before {@code endRow}, which is positive. */
  int groups(int endRow) {
    return ((endRow - 1) >> shift) + 1;
  }

  long bytes(int height) {
    return start(groups(height) + 1) - address;
  }

  long value(int entry) {
    return address + (long) entry * Double.BYTES;
  }

  long column(int entry) {
    return value(entries) + (long) entry * Integer.BYTES;
  }

  long row(int entry) {
    return column(entries) + (long) entry * Integer.BYTES;
  }

  long start(int group) {
    return row(storesRows() ? entries : 0) + (long) group * Integer.BYTES;
  }
}
