package io.bcl4j.core.messenger;

import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;

/**
 * Items from one endpoint to one rank.
 *
 * <pre>
 *  0 CHANNEL  the number of the channel
 *  8 LENGTH   of the whole batch
 * 12 TRACKED  1 if a flush waits for what its items set off; see Termination
 * 16 ITEMS
 * </pre>
 */
final class Batch {
  static final int CHANNEL = 0;
  static final int LENGTH = 8;
  static final int TRACKED = 12;
  static final int ITEMS = 16;

  final ByteWriter bytes;
  final boolean tracked;

  /** The size at which it is sealed. */
  final int limit;

  Batch(ByteWriter bytes, long channel, boolean tracked, int limit) {
    this.bytes = bytes;
    this.tracked = tracked;
    this.limit = limit;
    bytes.truncate(0);
    bytes.writeLong(channel);
    bytes.writeInt(0);
    bytes.writeInt(tracked ? 1 : 0);
  }

  boolean isFull() {
    return bytes.size() >= limit;
  }

  boolean isHalfFull() {
    return bytes.size() >= limit / 2;
  }

  /** Completes the header, and returns the bytes to send. */
  ByteWriter seal() {
    LittleEndian.setInt(bytes.array(), LENGTH, bytes.size());
    return bytes;
  }
}
