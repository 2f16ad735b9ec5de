package io.bcl4j.ucx;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * An operation that UCX did not complete at once.
 *
 * <p>A source or target is a {@code byte[]} or a {@link MemorySegment}, or a {@code long[]} for an
 * atomic. They are passed as they are, since wrapping one would allocate.
 */
final class Transfer {
  final Peer peer;

  /** Its place in {@link Staging}, where its result arrives. */
  final long buffer;

  final int bytes;

  /** As {@link Ucp} returns it: a request, then {@link Ucp#DONE}, or for ever a negative status. */
  long request;

  private final @Nullable Object target;
  private final long position;

  Transfer(
      Peer peer, long request, long buffer, int bytes, @Nullable Object target, long position) {
    this.peer = peer;
    this.request = request;
    this.buffer = buffer;
    this.bytes = bytes;
    this.target = target;
    this.position = position;
  }

  void deliver() {
    try {
      copyOut(buffer, target, position, bytes);
    } catch (IllegalStateException closed) {
      // The caller has closed the target's arena without waiting, so nobody wants these bytes.
    }
  }

  static void copyIn(Object source, long position, long buffer, int bytes) {
    if (source instanceof byte[] array) {
      MemorySegment.copy(array, (int) position, Native.MEMORY, JAVA_BYTE, buffer, bytes);
    } else {
      MemorySegment.copy((MemorySegment) source, position, Native.MEMORY, buffer, bytes);
    }
  }

  static void copyOut(long buffer, @Nullable Object target, long position, int bytes) {
    if (target instanceof long[] words) {
      words[(int) position] = Native.MEMORY.get(JAVA_LONG, buffer);
    } else if (target instanceof byte[] array) {
      MemorySegment.copy(Native.MEMORY, JAVA_BYTE, buffer, array, (int) position, bytes);
    } else if (target instanceof MemorySegment segment) {
      MemorySegment.copy(Native.MEMORY, buffer, segment, position, bytes);
    }
  }
}
