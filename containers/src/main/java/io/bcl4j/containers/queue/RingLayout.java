package io.bcl4j.containers.queue;

import io.bcl4j.containers.support.SlabLayout;
import io.bcl4j.serialization.Hashes;

/**
 * A queue on its host. All zeros is an empty one.
 *
 * <pre>
 *   0 TAIL   atomic; the next ticket to push. Its top bit, FROZEN, keeps other pushers out.
 * 128 HEAD   atomic; the next ticket to pop. Its top bit, FROZEN, keeps other poppers out.
 * 136 SHIFTS atomic; counts elements removed other than by a pop. Each moves older ones up.
 * 256 SLABS  see SlabLayout; for elements of variable size
 * ... marks  CircularQueue only. Atomic, one for each slot: twice the laps that have passed it, and
 *            1 more while it holds an element. Storing a mark publishes the slot, or frees it.
 * ... slots  an element each, or a reference to one
 * </pre>
 *
 * On an RDMA card the mark of a slot that holds an element is an odd hash of its ticket and its
 * bytes instead. A popper can then fetch both at once, without the fence that is a round trip
 * there.
 *
 * <p>Ticket t belongs to slot t mod capacity. Marks lie apart from the slots so that a run of
 * elements is one transfer.
 */
final class RingLayout {
  static final long TAIL = 0;
  static final long HEAD = 128;
  static final long SHIFTS = 136;
  static final long SLABS = 256;
  static final long FROZEN = Long.MIN_VALUE;
  static final long MARKS = SLABS + SlabLayout.BYTES;

  private static final int CACHE_LINE = 64;

  private RingLayout() {}

  static long slots(long marks) {
    return MARKS + Math.ceilDiv(marks * Long.BYTES, CACHE_LINE) * CACHE_LINE;
  }

  static long free(long lap) {
    return 2 * lap;
  }

  static long full(long lap) {
    return 2 * lap + 1;
  }

  static long full(long ticket, byte[] slots, int at, int length) {
    return Hashes.hash(Hashes.hash(slots, at, length) ^ Hashes.hash(ticket)) | 1;
  }
}
