package io.bcl4j.core.messenger;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.serialization.ByteWriter;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * This rank's sealed batches for one rank. Any thread adds to it, and one at a time delivers.
 *
 * <p>A piece takes two trips: one claims room in the inbox, and one writes and publishes it. {@link
 * SmallPieces} may take one.
 */
final class Outbox {
  final Queue<ByteWriter> batches = new ConcurrentLinkedQueue<>();

  /** How many endpoints are filling a batch for this rank. They share the size of one. */
  final AtomicInteger openBatches = new AtomicInteger();

  final AtomicLong sealed = new AtomicLong();
  final AtomicLong delivered = new AtomicLong();

  volatile long inbox;

  /** What the target reported last. */
  volatile long pressure;

  private final long[] fetched = new long[2];
  private boolean wasFull;
  private int bytesSent;

  /**
   * Sends a piece of the oldest batch, or else only asks how the inbox stands. Returns whether that
   * was a step forward.
   */
  boolean transmit(GlobalMemory memory, SmallPieces small, int sender) {
    ByteWriter batch = batches.peek();
    // While the inbox is full it is only read, as claims in vain would overflow its count.
    int wanted =
        batch == null || wasFull
            ? 0
            : Math.min(batch.size() - bytesSent, InboxLayout.LARGEST_PIECE);
    boolean offered =
        batch != null && small.offer(inbox, sender, batch.array(), bytesSent, wanted, fetched);
    if (!offered) {
      AtomicOp claim = wanted == 0 ? AtomicOp.LOAD : AtomicOp.ADD;
      memory.atomicAsync(
          inbox + InboxLayout.CLAIMS, claim, InboxLayout.units(wanted), 0, fetched, 0);
      memory.atomicAsync(inbox + InboxLayout.PRESSURE, AtomicOp.LOAD, 0, 0, fetched, 1);
      memory.await(GlobalMemory.rankOf(inbox));
    }
    pressure = fetched[1];
    int room = (InboxLayout.UNITS - InboxLayout.claimed(fetched[0])) * InboxLayout.UNIT_BYTES;
    wasFull = room == 0;
    int piece = Math.min(wanted, room);
    if (batch != null && piece > 0 && !offered) {
      int unit = InboxLayout.tail(fetched[0]);
      memory.rputAsync(inbox + InboxLayout.unit(unit), batch.array(), bytesSent, piece);
      memory.publish(inbox + InboxLayout.mark(unit), InboxLayout.word(sender, piece));
    }
    bytesSent += piece;
    return batch != null && room > 0;
  }

  /** Returns whether all of the oldest batch is in the inbox. */
  boolean isOldestSent() {
    return bytesSent > 0 && bytesSent == batches.element().size();
  }

  /** Takes out the oldest batch, which has reached its target. */
  ByteWriter removeOldest() {
    ByteWriter batch = batches.remove();
    bytesSent = 0;
    delivered.incrementAndGet();
    return batch;
  }
}
