package io.bcl4j.containers.checkpoint;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.serialization.ByteWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Writes one rank's items. Each block takes the next place in the file, by a fetch-add. */
public final class BlockWriter {
  private static final byte[] PADDING = new byte[FileLayout.padded(1)];

  private final OpenFile file;
  private final GlobalMemory memory;
  private final long cursor;
  private final long dataStart;
  private final int[] sizes;
  private final ByteWriter block = new ByteWriter();
  private final List<Block> written = new ArrayList<>();
  private long first;
  private int items;

  BlockWriter(OpenFile file, GlobalMemory memory, long cursor, long dataStart, int[] sizes) {
    this.file = file;
    this.memory = memory;
    this.cursor = cursor;
    this.dataStart = dataStart;
    this.sizes = sizes;
  }

  /** Sets the number of this rank's first item, where items have an order. */
  public void startAt(long number) {
    first = number;
  }

  /** Appends an item's first or second field. */
  public void field(int field, byte[] bytes, int at, int length) {
    if (sizes[field] < 0) {
      block.writeInt(length);
    }
    block.writeBytes(bytes, at, length);
  }

  /** Ends the items whose fields have been appended. Those of one fixed field may come together. */
  public void endItems(int count) throws IOException {
    items += count;
    if (block.size() >= FileLayout.FULL_BLOCK || items >= FileLayout.FULL_BLOCK) {
      writeBlock();
    }
  }

  /** Returns the blocks, once they are on the disk. */
  List<Block> finish() throws IOException {
    if (items > 0) {
      writeBlock();
    }
    file.sync();
    return written;
  }

  private void writeBlock() throws IOException {
    int bytes = block.size();
    block.writeBytes(PADDING, 0, FileLayout.padded(bytes) - bytes);
    long offset = dataStart + memory.getAndAdd(cursor, block.size());
    file.write(offset, block.array(), block.size());
    written.add(
        new Block(offset, first, items, bytes, FileLayout.crc(block.array(), 0, block.size())));
    first += items;
    items = 0;
    block.truncate(0);
  }
}
