package io.bcl4j.containers.queue;

import static io.bcl4j.containers.queue.RingLayout.FROZEN;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.internal.RankMemory;

/**
 * Pushes and pops at the same time.
 *
 * <p>An operation takes effect at the CAS that claims its tickets, and claims only what the two
 * counters show to be there, so nothing is ever undone. "Full" and "empty" come from loading its
 * own counter first and the other one second, which makes them true at the second load. Then it
 * moves its slots and stores their marks. It waits only for the holder of the same slot's previous
 * turn: a pusher for a popper, a popper for a pusher.
 *
 * <p>The counters that this rank saw last serve as a guess. A CAS that fails brings the right
 * value, so an uncontended operation takes three trips, and two if the guess was good. Over a
 * network the marks, the other counter and a popper's slots are fetched along with each CAS, in
 * case it wins.
 */
final class Concurrent implements Protocol {
  private static final int OWN = 0;
  private static final int OTHER = 1;

  private final Ring ring;
  private final RankMemory memory;
  private final boolean fetchAhead;
  private final Backoff pushes = new Backoff();
  private final Backoff pops = new Backoff();

  /** Racy, but every value is one that the counter has had, and so a lower bound. */
  private long knownHead;

  private long knownTail;

  Concurrent(Ring ring) {
    this.ring = ring;
    this.memory = ring.memory;
    this.fetchAhead = memory.mapped(ring.rank).isEmpty();
  }

  @Override
  public long push(Cargo cargo, long wanted) {
    long most = Math.min(wanted, Math.min(ring.capacity, MOST_MARKED));
    long tail = knownTail;
    long head = knownHead;
    for (boolean fresh = false; ; fresh = fetchAhead) {
      if (!fresh && tail + most - head > ring.capacity) {
        ring.loadInOrder(cargo, ring.tail, ring.head);
        tail = cargo.counters[OWN];
        head = cargo.counters[OTHER] & ~FROZEN;
      }
      int count = (int) Math.min(most, ring.capacity - (tail - head));
      if (count <= 0) {
        return 0;
      }
      long found = claim(cargo, ring.tail, ring.head, tail, count);
      if (found == tail) {
        knownTail = tail + count;
        knownHead = head;
        if (!fetchAhead || !ring.marksAre(cargo, false, tail, count)) {
          ring.awaitMarks(cargo, false, tail, count);
        }
        ring.post(cargo, true, tail, count);
        ring.publishMarks(cargo, true, tail, count);
        pushes.after(tail, count);
        return count;
      }
      tail = found;
      head = fetchAhead ? cargo.counters[OTHER] & ~FROZEN : head;
    }
  }

  @Override
  public long pop(Cargo cargo, long wanted) {
    long most = Math.min(wanted, MOST_MARKED);
    long head = knownHead;
    long tail = knownTail;
    boolean fresh = false;
    for (long attempt = 0; ; ) {
      if (head < 0 || (!fresh && tail - head < most)) {
        if (head < 0) {
          memory.pause(attempt++);
        }
        ring.loadInOrder(cargo, ring.head, ring.tail);
        head = cargo.counters[OWN];
        tail = cargo.counters[OTHER];
        fresh = true;
        continue;
      }
      int count = (int) Math.min(most, tail - head);
      if (count <= 0) {
        return 0;
      }
      long found = claimAndRead(cargo, head, count);
      if (found == head) {
        knownHead = head + count;
        knownTail = tail;
        ring.publishMarks(cargo, false, head, count);
        pops.after(head, count);
        return count;
      }
      head = found;
      tail = fetchAhead ? cargo.counters[OTHER] : tail;
      fresh = fetchAhead;
    }
  }

  /** Tries to advance a counter from {@code ticket}, and returns what it held. */
  private long claim(Cargo cargo, long own, long other, long ticket, int count) {
    if (!fetchAhead) {
      return memory.compareAndExchange(own, ticket, ticket + count);
    }
    postClaim(cargo, own, other, ticket, count);
    memory.await(ring.rank);
    return cargo.counters[OWN];
  }

  /** If the claim wins, the slots are in the cargo, or at least posted. */
  private long claimAndRead(Cargo cargo, long head, int count) {
    long found;
    if (fetchAhead) {
      postClaim(cargo, ring.head, ring.tail, head, count);
      memory.fence(ring.rank);
      ring.post(cargo, false, head, count);
      memory.await(ring.rank);
      found = cargo.counters[OWN];
    } else {
      found = memory.compareAndExchange(ring.head, head, head + count);
    }
    if (found == head && (!fetchAhead || !ring.marksAre(cargo, true, head, count))) {
      ring.awaitMarks(cargo, true, head, count);
      ring.post(cargo, false, head, count);
    }
    return found;
  }

  private void postClaim(Cargo cargo, long own, long other, long ticket, int count) {
    memory.atomicAsync(own, AtomicOp.COMPARE_AND_SWAP, ticket + count, ticket, cargo.counters, OWN);
    memory.fence(ring.rank);
    memory.atomicAsync(other, AtomicOp.LOAD, 0, 0, cargo.counters, OTHER);
    ring.postMarkLoads(cargo, ticket, count);
  }
}
