package io.bcl4j.ucx;

import java.nio.ByteBuffer;

/**
 * How to reach a rank.
 *
 * @param base the address of its segment, in its own process
 * @param worker its worker's address
 * @param key its segment's packed remote key
 */
record Contact(long base, ByteBuffer worker, ByteBuffer key) {
  private static final int FIXED_BYTES = Long.BYTES + Integer.BYTES;

  byte[] encode() {
    return ByteBuffer.allocate(FIXED_BYTES + worker.remaining() + key.remaining())
        .putLong(base)
        .putInt(worker.remaining())
        .put(worker.duplicate())
        .put(key.duplicate())
        .array();
  }

  static Contact decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    long base = in.getLong();
    int keyStart = FIXED_BYTES + in.getInt();
    return new Contact(
        base,
        in.slice(FIXED_BYTES, keyStart - FIXED_BYTES),
        in.slice(keyStart, bytes.length - keyStart));
  }
}
