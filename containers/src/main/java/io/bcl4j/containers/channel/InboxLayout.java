package io.bcl4j.containers.channel;

/**
 * One rank's inbox: a ring of slots that all ranks send to. All zeros is an empty one.
 *
 * <pre>
 *   0 TAIL   atomic; tickets given out
 *  64 HEAD   atomic; tickets that the owner has read; storing it frees their slots
 * 128 marks  atomic, one for each slot: | ticket + 1: low 32 bits | length of the message: 32 |
 *            storing it publishes the slot
 * ... slots
 * </pre>
 *
 * A message that is longer than a slot takes consecutive tickets. The ring has the same size in a
 * team of any size. Slots get smaller instead, since a sender fills a batch for each rank.
 *
 * @param slotBytes the size of a slot, and of a full batch
 */
record InboxLayout(int slotBytes) {
  static final long TAIL = 0;
  static final long HEAD = 64;

  private static final long FIRST_MARK = 128;
  private static final int RING_BYTES = 4 << 20;
  private static final int SMALLEST_SLOT = 1 << 10;
  private static final int LARGEST_SLOT = 128 << 10;

  static InboxLayout forTeam(int members) {
    return new InboxLayout(
        Math.clamp(Integer.highestOneBit(RING_BYTES / members), SMALLEST_SLOT, LARGEST_SLOT));
  }

  int slots() {
    return RING_BYTES / slotBytes;
  }

  long bytes() {
    return slot(0) + RING_BYTES;
  }

  long mark(long ticket) {
    return FIRST_MARK + ticket % slots() * Long.BYTES;
  }

  long slot(long ticket) {
    return FIRST_MARK + (long) slots() * Long.BYTES + ticket % slots() * slotBytes;
  }

  static long markFor(long ticket, int messageLength) {
    return (ticket + 1) << Integer.SIZE | messageLength;
  }

  static boolean isFor(long mark, long ticket) {
    return (int) (mark >>> Integer.SIZE) == (int) (ticket + 1);
  }

  static int messageLength(long mark) {
    return (int) mark;
  }
}
