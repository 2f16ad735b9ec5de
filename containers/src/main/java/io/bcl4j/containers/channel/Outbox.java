package io.bcl4j.containers.channel;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.GlobalMemory;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * What this rank has for one other: the batch that it is filling, and sealed ones that wait.
 *
 * <p>Sending takes two trips. The first draws tickets and learns how far the owner has read; the
 * second writes a slot and publishes it. A ticket is never given back: if its slot is still in use,
 * the sender keeps it and tries again later, so it never waits here.
 */
final class Outbox {
  private static final long NO_TICKET = -1;

  final int member;
  final Deque<Batch> sealed = new ArrayDeque<>(2);
  Batch filling = new Batch();

  private final long inbox;
  private final long[] fetched = new long[2];
  private long ticket = NO_TICKET;
  private int bytesSent;

  Outbox(int member, long inbox) {
    this.member = member;
    this.inbox = inbox;
  }

  /** Sends what there is room for of the oldest sealed batch, and returns whether that was all. */
  boolean transmit(GlobalMemory memory, InboxLayout layout) {
    Batch batch = sealed.element();
    if (ticket == NO_TICKET) {
      int slots = Math.ceilDiv(batch.size(), layout.slotBytes());
      memory.atomicAsync(inbox + InboxLayout.TAIL, AtomicOp.ADD, slots, 0, fetched, 0);
    }
    memory.atomicAsync(inbox + InboxLayout.HEAD, AtomicOp.LOAD, 0, 0, fetched, 1);
    memory.await(GlobalMemory.rankOf(inbox));
    ticket = ticket == NO_TICKET ? fetched[0] : ticket;
    for (; bytesSent < batch.size() && ticket - fetched[1] < layout.slots(); ticket++) {
      int piece = Math.min(layout.slotBytes(), batch.size() - bytesSent);
      memory.rputAsync(inbox + layout.slot(ticket), batch.array(), bytesSent, piece);
      memory.publish(inbox + layout.mark(ticket), InboxLayout.markFor(ticket, batch.size()));
      bytesSent += piece;
    }
    if (bytesSent < batch.size()) {
      return false;
    }
    ticket = NO_TICKET;
    bytesSent = 0;
    return true;
  }

  /**
   * Returns how much of the oldest batch has gone, by which a caller tells that there was progress.
   */
  int bytesSent() {
    return bytesSent;
  }
}
