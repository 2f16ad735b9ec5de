package io.bcl4j.ucx;

import java.nio.ByteBuffer;

/**
 * How to reach a rank.
 *
 * @param base the address of its segment, in its own process
 * @param worker its worker's address, in a direct buffer
 * @param key its segment's remote key, in a direct buffer
 */
record Contact(long base, ByteBuffer worker, ByteBuffer key) {
  byte[] encode() {
    return ByteBuffer.allocate(Long.BYTES + Integer.BYTES + worker.remaining() + key.remaining())
        .putLong(base)
        .putInt(worker.remaining())
        .put(worker.duplicate())
        .put(key.duplicate())
        .array();
  }

  static Contact decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    long base = in.getLong();
    ByteBuffer worker = take(in, in.getInt());
    return new Contact(base, worker, take(in, in.remaining()));
  }

  private static ByteBuffer take(ByteBuffer in, int length) {
    byte[] bytes = new byte[length];
    in.get(bytes);
    return ByteBuffer.allocateDirect(length).put(bytes).flip();
  }
}
