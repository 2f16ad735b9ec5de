package io.bcl4j.ucx;

import java.lang.foreign.Arena;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The ring of native memory through which operations pass, since the collector moves arrays and a
 * caller may close an arena. A card registers it once. The worker's lock guards it.
 *
 * <p>An operation that completes at once leaves the ring as it was, so on shared memory all use the
 * same cache lines.
 */
final class Staging {
  static final long FULL = 0;
  static final int BYTES = 2 << 20;

  private static final int ALIGNMENT = 64;

  private final long start;
  private final Deque<Transfer> held = new ArrayDeque<>();
  private long next;

  Staging(Arena arena) {
    this.start = arena.allocate(BYTES, ALIGNMENT).address();
  }

  /** Returns the address of that many free bytes, or {@link #FULL}. */
  long find(int bytes) {
    while (!held.isEmpty() && held.getFirst().request == Ucp.DONE) {
      held.removeFirst();
    }
    if (held.isEmpty()) {
      return start;
    }
    long oldest = held.getFirst().buffer;
    long needed = space(bytes);
    if (next <= oldest) {
      return next + needed <= oldest ? next : FULL;
    } else if (next + needed <= start + BYTES) {
      return next;
    }
    return start + needed <= oldest ? start : FULL;
  }

  /** Keeps the bytes that were found last, until the transfer is done. */
  void hold(Transfer transfer) {
    held.addLast(transfer);
    next = transfer.buffer + space(transfer.bytes);
  }

  /** Returns the transfer that a full ring waits for. */
  Transfer oldest() {
    return held.getFirst();
  }

  private static int space(int bytes) {
    return Math.max(Math.ceilDiv(bytes, ALIGNMENT), 1) * ALIGNMENT;
  }
}
