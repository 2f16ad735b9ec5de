package io.bcl4j.core.internal;

/**
 * The start of every rank's segment. All zeros is its initial state.
 *
 * <pre>
 *    0  never used: the null address
 *   64  LEAVING     atomic; 1 once the rank is closing the job
 *  128  HEAP_LOCK   atomic; releasing it publishes HEAP_STATE and the block headers
 *  192  HEAP_STATE  see HeapLayout
 * 1024  MAILBOXES   of the team of all ranks; see MailboxLayout
 *  ...  the heap
 * </pre>
 */
final class SegmentLayout {
  static final long LEAVING = 64;
  static final long HEAP_LOCK = 128;
  static final long HEAP_STATE = 192;
  static final long MAILBOXES = 1024;

  private static final long PAGE = 4096;

  private SegmentLayout() {}

  static long heapStart(int ranks) {
    return Math.ceilDiv(MAILBOXES + MailboxLayout.bytes(ranks), PAGE) * PAGE;
  }
}
