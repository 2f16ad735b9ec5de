package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteWriter;

/** A user's merge function, on encoded values. */
@FunctionalInterface
public interface Merger {
  /** For a buffer that sends no merges, on any rank. */
  Merger NONE =
      (_, _, _, _, _, _, _) -> {
        throw new IllegalStateException("this buffer has no function");
      };

  /** Appends the merged value to {@code out}, or returns false if the key is to be removed. */
  boolean merge(
      byte[] old, int oldAt, int oldLength, byte[] update, int at, int length, ByteWriter out);
}
