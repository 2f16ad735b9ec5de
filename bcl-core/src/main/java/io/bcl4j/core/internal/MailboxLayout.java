package io.bcl4j.core.internal;

/**
 * One member's mailboxes for one team: a lane for each power of two below the team's size. Lane k
 * brings messages from the member 2^k ranks below, around the ring.
 *
 * <pre>
 * block                                   lane                             slot
 *  0 CALL   atomic; the collective that     0 ARRIVED  atomic; publishes    0 call
 *           this member entered last                   the slots            8 message length
 * 64 lanes                                 64 TAKEN    atomic; slots that  16 a piece of it
 *                                                      the receiver read
 *                                         128 slots
 * </pre>
 *
 * TAKEN is about the lane that this member sends on, so that both sides poll their own memory.
 */
final class MailboxLayout {
  static final long CALL = 0;
  static final int SLOTS = 4;
  static final int SLOT_BYTES = 8 << 10;
  static final int SLOT_CALL = 0;
  static final int SLOT_LENGTH = 8;
  static final int SLOT_PIECE = 16;
  static final int PIECE_BYTES = SLOT_BYTES - SLOT_PIECE;

  private static final long FIRST_LANE = 64;
  private static final long TAKEN = 64;
  private static final long FIRST_SLOT = 128;
  private static final long LANE_BYTES = FIRST_SLOT + (long) SLOTS * SLOT_BYTES;

  private MailboxLayout() {}

  static int lanes(int ranks) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(ranks - 1);
  }

  static long bytes(int ranks) {
    return FIRST_LANE + lanes(ranks) * LANE_BYTES;
  }

  static long arrived(int lane) {
    return FIRST_LANE + lane * LANE_BYTES;
  }

  static long taken(int lane) {
    return arrived(lane) + TAKEN;
  }

  static long slot(int lane, long number) {
    return arrived(lane) + FIRST_SLOT + number % SLOTS * SLOT_BYTES;
  }
}
