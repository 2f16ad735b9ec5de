package io.bcl4j.containers.channel;

import io.bcl4j.core.GlobalMemory;

/** The receiving end of this rank's ring. It never waits. */
final class Inbox {
  private final GlobalMemory memory;
  private final InboxLayout layout;
  private final long address;
  private byte[] message;
  private int filled;
  private long head;

  Inbox(GlobalMemory memory, InboxLayout layout, long address) {
    this.memory = memory;
    this.layout = layout;
    this.address = address;
    this.message = new byte[layout.slotBytes()];
  }

  /** Reads what has arrived of the next message. Returns its length once it is whole, or else 0. */
  int receive() {
    while (true) {
      long mark = memory.load(address + layout.mark(head));
      if (!InboxLayout.isFor(mark, head)) {
        return 0;
      }
      int length = InboxLayout.messageLength(mark);
      if (filled == 0 && message.length != Math.max(length, layout.slotBytes())) {
        message = new byte[Math.max(length, layout.slotBytes())];
      }
      int piece = Math.min(layout.slotBytes(), length - filled);
      memory.rget(address + layout.slot(head), message, filled, piece);
      memory.store(address + InboxLayout.HEAD, ++head);
      filled += piece;
      if (filled == length) {
        filled = 0;
        return length;
      }
    }
  }

  /** Returns the message that {@link #receive} has just completed. */
  byte[] message() {
    return message;
  }

  /** Returns how many slots have been read, by which a caller tells that there was progress. */
  long slotsRead() {
    return head;
  }
}
