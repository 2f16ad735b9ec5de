package io.bcl4j.containers.checkpoint;

import io.bcl4j.containers.support.Slabs;
import io.bcl4j.serialization.LittleEndian;
import java.io.IOException;

/** Walks over the fields of one block, whose checksum is right. */
public final class BlockReader {
  private final Block block;
  private final byte[] bytes;
  private final int[] sizes;
  private int at;
  private int length;

  BlockReader(Block block, byte[] bytes, int[] sizes) {
    this.block = block;
    this.bytes = bytes;
    this.sizes = sizes;
  }

  /** Returns the number of the block's first item, where items have an order. */
  public long first() {
    return block.first();
  }

  /** Returns the number of items. */
  public int items() {
    return block.items();
  }

  /** Returns the array that holds the block, from its start. */
  public byte[] bytes() {
    return bytes;
  }

  /** Moves to an item's first or second field, and returns its length. */
  public int next(int field) throws IOException {
    at += length;
    length = sizes[field];
    if (length < 0) {
      require(Integer.BYTES <= block.bytes() - at);
      length = LittleEndian.getInt(bytes, at);
      at += Integer.BYTES;
    }
    require(length >= 0 && length <= Math.min(block.bytes() - at, Slabs.LARGEST_VALUE));
    return length;
  }

  /** Returns where the current field starts. */
  public int at() {
    return at;
  }

  /** Takes all items at once, if they are one field of a fixed size. */
  public void skipAll() {
    at = block.items() * sizes[0];
  }

  void checkEnd() throws IOException {
    require(at + length == block.bytes());
  }

  /** Refuses the block unless what was read from it makes sense. */
  public void require(boolean sound) throws IOException {
    if (!sound) {
      CheckpointFile.require(false, "the block at byte " + block.offset());
    }
  }
}
