package io.bcl4j.containers.queue;

/** Sets a queue's counters to what only a long run or a stalled rank would. */
public final class Counters {
  private Counters() {}

  /** Collective. Makes a new queue start at a ticket, as if that many elements had passed. */
  public static void startAt(QueueOperations<?> queue, long ticket) {
    Ring ring = queue.ring();
    if (ring.isHere()) {
      ring.memory.store(ring.head, ticket);
      ring.memory.store(ring.tail, ticket);
      for (long t = ticket; ring.marked && t < ticket + ring.capacity; t++) {
        long mark = ring.base + RingLayout.MARKS + t % ring.capacity * Long.BYTES;
        ring.memory.store(mark, RingLayout.free(t / ring.capacity));
      }
    }
    queue.container.team().barrier();
  }

  /** Plays a pusher, or a popper, that has claimed a ticket and stalls. */
  public static void stallAfterClaim(QueueOperations<?> queue, boolean push) {
    queue.ring().memory.getAndAdd(push ? queue.ring().tail : queue.ring().head, 1);
  }

  /** Plays a rank that starts, or ends, a long search. */
  public static void toggleFreeze(QueueOperations<?> queue) {
    queue.ring().memory.getAndBitwiseXor(queue.ring().head, RingLayout.FROZEN);
  }
}
