package io.bcl4j.containers.queue;

import static io.bcl4j.containers.queue.RingLayout.FROZEN;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.kit.ContainerMemory;

/**
 * Pushes, or pops, in a phase that has only those: one fetch-add and one transfer.
 *
 * <p>The other counter stands still for the phase, so it sets a fixed limit, and the first
 * operation of a phase fetches it along. Tickets beyond the limit are nobody's. Whoever draws some
 * sets the counter back <em>to the limit</em>, never by what it added: below the limit it thus only
 * grows, no ticket is given out twice, and it rests at the limit when the phase ends.
 */
final class Phased implements Protocol {
  /** A counter's limit as one phase's first operation found it. */
  private record Limit(long barriers, long ticket) {}

  private final Ring ring;
  private final ContainerMemory memory;

  private final long most;
  private final Backoff pushes = new Backoff();
  private final Backoff pops = new Backoff();
  private Limit pushLimit = new Limit(-1, 0);
  private Limit popLimit = pushLimit;

  Phased(Ring ring) {
    this.ring = ring;
    this.memory = ring.memory;

    this.most = ring.marked ? Math.min(ring.capacity, MOST_MARKED) : ring.capacity;
  }

  /** Pops up to {@code count} slots of a ring without marks, unread. */
  long discard(SlotBuffer buffer, long count) {
    return claim(buffer, false, Math.min(count, most));
  }

  @Override
  public long move(SlotBuffer buffer, boolean push, long wanted, WaitMode mode) {
    long count = claim(buffer, push, Math.min(wanted, most));
    if (count > 0) {
      long ticket = buffer.counters[0];
      ring.post(buffer, push, ticket, count);
      if (ring.marked && !ring.checksummed) {
        ring.publishMarks(buffer, push, ticket, (int) count);
      } else {
        memory.await(ring.rank);
      }
      if (ring.checksummed) {
        // Nobody looks at these marks before a barrier has completed the slots.
        ring.postMarks(buffer, push, ticket, (int) count);
      }
      (push ? pushes : pops).after(ticket, count);
    }
    return count;
  }

  /** Returns how many tickets were won; the first is in the buffer's first counter. */
  private long claim(SlotBuffer buffer, boolean push, long wanted) {
    long own = push ? ring.tail : ring.head;
    Limit limit = push ? pushLimit : popLimit;
    long ticket;
    if (limit.barriers() == memory.barriers()) {
      ticket = memory.getAndAdd(own, wanted) & ~FROZEN;
      buffer.counters[0] = ticket;
      if (ticket + wanted <= limit.ticket()) {
        return wanted;
      }
      // The limit may be stale, since a program can end a phase by other means than a barrier.
      buffer.counters[1] = memory.load(push ? ring.head : ring.tail);
    } else {
      memory.atomicAsync(own, AtomicOp.ADD, wanted, 0, buffer.counters, 0);
      memory.atomicAsync(push ? ring.head : ring.tail, AtomicOp.LOAD, 0, 0, buffer.counters, 1);
      memory.await(ring.rank);
      buffer.counters[0] &= ~FROZEN;
      ticket = buffer.counters[0];
    }
    return ring.keepBelow(remember(push, buffer.counters[1] & ~FROZEN), own, ticket, wanted);
  }

  private long remember(boolean push, long other) {
    Limit limit = new Limit(memory.barriers(), push ? other + ring.capacity : other);
    if (push) {
      pushLimit = limit;
    } else {
      popLimit = limit;
    }
    return limit.ticket();
  }
}
