package io.bcl4j.containers.queue;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.internal.Rank;
import io.bcl4j.core.internal.RankMemory;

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
  private final RankMemory memory;
  private final Rank self;
  private final long most;
  private final Backoff pushes = new Backoff();
  private final Backoff pops = new Backoff();
  private Limit pushLimit = new Limit(-1, 0);
  private Limit popLimit = pushLimit;

  Phased(Ring ring, Rank self) {
    this.ring = ring;
    this.memory = ring.memory;
    this.self = self;
    this.most = ring.marked ? Math.min(ring.capacity, MOST_MARKED) : ring.capacity;
  }

  @Override
  public long push(Cargo cargo, long count) {
    return move(cargo, true, Math.min(count, most));
  }

  @Override
  public long pop(Cargo cargo, long count) {
    return move(cargo, false, Math.min(count, most));
  }

  /** Pops up to {@code count} slots of a ring without marks, unread. */
  long discard(Cargo cargo, long count) {
    return claim(cargo, false, Math.min(count, most));
  }

  private long move(Cargo cargo, boolean push, long wanted) {
    long count = claim(cargo, push, wanted);
    if (count > 0) {
      long ticket = cargo.counters[0];
      ring.post(cargo, push, ticket, count);
      if (ring.marked) {
        ring.publishMarks(cargo, push, ticket, (int) count);
      } else {
        memory.await(ring.rank);
      }
      (push ? pushes : pops).after(ticket, count);
    }
    return count;
  }

  /** Returns how many tickets were won; the first is in the cargo's first counter. */
  private long claim(Cargo cargo, boolean push, long wanted) {
    long own = push ? ring.tail : ring.head;
    Limit limit = push ? pushLimit : popLimit;
    long ticket;
    if (limit.barriers() == self.barriers()) {
      ticket = memory.getAndAdd(own, wanted);
      cargo.counters[0] = ticket;
      if (ticket + wanted <= limit.ticket()) {
        return wanted;
      }
      cargo.counters[1] = memory.load(push ? ring.head : ring.tail); // Not all phases end here.
    } else {
      memory.atomicAsync(own, AtomicOp.ADD, wanted, 0, cargo.counters, 0);
      memory.atomicAsync(push ? ring.head : ring.tail, AtomicOp.LOAD, 0, 0, cargo.counters, 1);
      memory.await(ring.rank);
      ticket = cargo.counters[0];
    }
    long end = remember(push, cargo.counters[1]);
    for (long seen = ticket + wanted; seen > end; ) {
      long found = memory.compareAndExchange(own, seen, end);
      seen = found == seen ? end : found;
    }
    return Math.clamp(end - ticket, 0, wanted);
  }

  private long remember(boolean push, long other) {
    Limit limit = new Limit(self.barriers(), push ? other + ring.capacity : other);
    if (push) {
      pushLimit = limit;
    } else {
      popLimit = limit;
    }
    return limit.ticket();
  }
}
