package io.bcl4j.containers.support;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.GlobalMemory;

/**
 * Reads or locks many guarded pieces of memory in one round trip. A guard is a version whose lowest
 * bit is a lock. On shared memory the cache misses overlap, and neighbours travel in one read.
 */
public class GuardedBatch {
  /** The most pieces in a usual batch: so many locks may be held at once. */
  public static final int CAPACITY = 128;

  /** The lock bit of a guard. */
  public static final long LOCKED = 1;

  private final long[] guards;
  private final long[] addresses;
  private final int[] starts;
  private final long[] before;
  private final long[] after;
  private final RankSet ranks = new RankSet();
  private byte[] bytes = new byte[0];
  private int size;

  /** Makes an empty batch of the usual capacity. */
  public GuardedBatch() {
    this(CAPACITY);
  }

  /** Makes an empty batch. */
  public GuardedBatch(int capacity) {
    guards = new long[capacity];
    addresses = new long[capacity];
    starts = new int[capacity + 1];
    before = new long[capacity];
    after = new long[capacity];
  }

  /** Empties the batch. */
  public final void clear() {
    size = 0;
  }

  /** Returns the number of pieces. */
  public final int size() {
    return size;
  }

  /** Adds a piece on its guard's rank, and returns its number. */
  public final int add(long guard, long address, int length) {
    guards[size] = guard;
    addresses[size] = address;
    starts[size + 1] = starts[size] + length;
    if (starts[size + 1] > bytes.length) { // Now, while running out of heap leaves no lock held.
      bytes = new byte[starts[size + 1] + Math.min(starts[size + 1], 1 << 20)];
    }
    return size++;
  }

  /** Reads all pieces, each between two loads of its guard. */
  public final void read(GlobalMemory memory) {
    postAtomics(memory, AtomicOp.LOAD, 0, before);
    postReads(memory);
    fence(memory);
    postAtomics(memory, AtomicOp.LOAD, 0, after);
    ranks.await(memory);
    for (int i = 0; i < size; i++) {
      before[i] |= before[i] == after[i] ? 0 : LOCKED;
    }
  }

  /** Reads all pieces, which nobody is writing, and leaves the guards alone. */
  public final void readUnguarded(GlobalMemory memory) {
    postReads(memory);
    ranks.await(memory);
  }

  /** Tries each guard's lock once, and reads all pieces. */
  public final void tryLock(GlobalMemory memory) {
    postAtomics(memory, AtomicOp.OR, LOCKED, before);
    postReads(memory);
    ranks.await(memory);
  }

  /**
   * Releases the locks that are held, after all that was posted, with the words of {@link #set}.
   */
  public final void unlock(GlobalMemory memory) {
    fence(memory);
    for (int i = 0; i < size; i++) {
      if (isGood(i)) {
        memory.atomicAsync(guards[i], AtomicOp.SWAP, before[i], 0, after, i);
      }
    }
    ranks.await(memory);
  }

  /**
   * Returns whether a piece was read whole or, after {@link #tryLock}, whether its lock is held.
   */
  public final boolean isGood(int piece) {
    return (before[piece] & LOCKED) == 0;
  }

  /** Returns what a piece's guard held. */
  public final long control(int piece) {
    return before[piece];
  }

  /** Sets the word with which a lock that is held will be released. */
  public final void set(int piece, long control) {
    before[piece] = control;
  }

  /** Returns a piece's address. */
  public final long address(int piece) {
    return addresses[piece];
  }

  /** Returns what was read, piece after piece. */
  public final byte[] bytes() {
    return bytes;
  }

  /** Returns where a piece starts in {@link #bytes}; the next one starts at its end. */
  public final int start(int piece) {
    return starts[piece];
  }

  private void postAtomics(GlobalMemory memory, AtomicOp op, long operand, long[] results) {
    for (int i = 0; i < size; i++) {
      memory.atomicAsync(guards[i], op, operand, 0, results, i);
    }
    fence(memory);
  }

  private void fence(GlobalMemory memory) {
    for (int i = 0; i < size; i++) {
      ranks.add(guards[i]);
    }
    ranks.fence(memory);
  }

  private void postReads(GlobalMemory memory) {
    for (int first = 0, end = 1; first < size; first = end++) {
      while (end < size && addresses[end] - addresses[first] == starts[end] - starts[first]) {
        end++;
      }
      if (starts[end] > starts[first]) {
        memory.rgetAsync(addresses[first], bytes, starts[first], starts[end] - starts[first]);
        ranks.add(addresses[first]);
      }
    }
  }
}
