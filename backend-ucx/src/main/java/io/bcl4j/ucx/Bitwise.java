package io.bcl4j.ucx;

import io.bcl4j.core.AtomicOp;

/**
 * Guards against a UCX whose fetching AND, OR and XOR are wrong.
 *
 * <p>Debian 12's build of 1.13.1 is one: the source is right, but the machine code combines the
 * word with itself and ignores the operand. So before the first of them goes to a rank, all three
 * are tried on a spare word there. If they fail, compare-and-swap stands in for them.
 */
final class Bitwise {
  /** Does an atomic with UCX, and returns the fetched value. */
  interface Fetch {
    long apply(int rank, long offset, AtomicOp op, long operand, long expected);
  }

  private static final byte UNTRIED = 0;
  private static final byte SOUND = 1;
  private static final byte BROKEN = 2;

  private final Fetch fetch;
  private final long spareWord;
  private final byte[] verdicts;

  Bitwise(int self, int ranks, long segmentBytes, Fetch fetch) {
    this.fetch = fetch;
    this.spareWord = segmentBytes + spareBytes(self);
    this.verdicts = new byte[ranks];
  }

  /** Returns the bytes to register after the end of a segment: a word for each rank. */
  static long spareBytes(int ranks) {
    return (long) ranks * Long.BYTES;
  }

  boolean isBroken(int rank, AtomicOp op) {
    return (op == AtomicOp.OR || op == AtomicOp.AND || op == AtomicOp.XOR)
        && (verdicts[rank] == UNTRIED ? verdict(rank) : verdicts[rank]) == BROKEN;
  }

  /** Threads that try at once would spoil each other's result. A failed job ends each wait. */
  private synchronized byte verdict(int rank) {
    if (verdicts[rank] == UNTRIED) {
      fetch.apply(rank, spareWord, AtomicOp.SWAP, 0b0011, 0);
      fetch.apply(rank, spareWord, AtomicOp.OR, 0b0110, 0);
      fetch.apply(rank, spareWord, AtomicOp.AND, 0b1101, 0);
      fetch.apply(rank, spareWord, AtomicOp.XOR, 0b1100, 0);
      verdicts[rank] = fetch.apply(rank, spareWord, AtomicOp.LOAD, 0, 0) == 0b1001 ? SOUND : BROKEN;
    }
    return verdicts[rank];
  }

  /** Does an AND, OR or XOR. It tries again only when another atomic has succeeded. */
  long emulate(int rank, long offset, AtomicOp op, long operand) {
    long seen = fetch.apply(rank, offset, AtomicOp.LOAD, 0, 0);
    while (true) {
      long wanted =
          op == AtomicOp.OR ? seen | operand : op == AtomicOp.AND ? seen & operand : seen ^ operand;
      if (wanted == seen) {
        return seen;
      }
      long found = fetch.apply(rank, offset, AtomicOp.COMPARE_AND_SWAP, wanted, seen);
      if (found == seen) {
        return seen;
      }
      seen = found;
    }
  }
}
