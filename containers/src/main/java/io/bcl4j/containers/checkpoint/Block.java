package io.bcl4j.containers.checkpoint;

import java.nio.ByteBuffer;

/**
 * A run of items in the file, as the index has it. Its offset is the sum of the blocks before it.
 */
record Block(long offset, long first, int items, int bytes, int crc) {
  static Block read(ByteBuffer index, long offset) {
    return new Block(offset, index.getLong(), index.getInt(), index.getInt(), index.getInt());
  }

  void write(ByteBuffer index) {
    index.putLong(first).putInt(items).putInt(bytes).putInt(crc);
  }
}
