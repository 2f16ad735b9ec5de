package io.bcl4j.containers.support;

import io.bcl4j.core.kit.Operation;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;

/**
 * The buffers of one operation, which the thread's next one uses again. Closing ends the operation.
 */
public class Scratch implements AutoCloseable {
  /** For decoding. */
  public final ByteReader in = new ByteReader();

  private final Operation operation;
  private final ByteWriter out = new ByteWriter();
  private byte[] bytes = new byte[64];
  private long[] longs = {};

  /** For {@link Operation#scratch}. */
  protected Scratch(Operation operation) {
    this.operation = operation;
  }

  /** Returns an operation's buffers. */
  public static Scratch of(Operation operation) {
    return operation.scratch(Scratch.class, Scratch::new);
  }

  /** Returns the writer for encoding, emptied. */
  public final ByteWriter out() {
    return outAfter(0);
  }

  /** Returns the writer for encoding, with only its first bytes left in it. */
  public final ByteWriter outAfter(int kept) {
    out.truncate(kept);
    return out;
  }

  /** Returns an array of at least that length, with whatever was left in it. */
  public final byte[] bytes(int length) {
    if (length > bytes.length) {
      bytes = new byte[length];
    }
    return bytes;
  }

  /** Does what {@link #bytes} does, for {@code long}s. */
  public final long[] longs(int length) {
    if (length > longs.length) {
      longs = new long[length];
    }
    return longs;
  }

  @Override
  public final void close() {
    operation.close();
  }
}
