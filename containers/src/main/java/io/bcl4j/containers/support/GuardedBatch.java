package io.bcl4j.containers.support;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.kit.ContainerMemory;

/**
 * Reads or locks many guarded pieces of memory in one round trip. A guard is a version whose lowest
 * bit is a lock. On shared memory the cache misses overlap, and neighbours travel in one read.
 */
public final class GuardedBatch {
  /** A reader that has had to retry this often takes the lock, so that it cannot starve. */
  public static final int OPTIMISTIC_ATTEMPTS = 128;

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
  public void clear() {
    size = 0;
  }

  /** Returns the number of pieces. */
  public int size() {
    return size;
  }

  /** Adds a piece on its guard's rank, and returns its number. */
  public int add(long guard, long address, int length) {
    guards[size] = guard;
    addresses[size] = address;
    starts[size + 1] = starts[size] + length;
    if (starts[size + 1] > bytes.length) { // Now, while running out of heap leaves no lock held.
      bytes = new byte[starts[size + 1] + Math.min(starts[size + 1], 1 << 20)];
    }
    return size++;
  }

  /** Reads all pieces, each between two loads of its guard. */
  public void read(GlobalMemory memory) {
    postAtomics(memory, AtomicOp.LOAD, 0, before);
    fence(memory);
    readIfUnchanged(memory);
  }

  /** Reads all pieces. One is good only if its guard still has the word given to {@link #set}. */
  public void readIfUnchanged(GlobalMemory memory) {
    postReads(memory);
    recheck(memory);
  }

  /**
   * Loads the guards after all that was posted. A piece stays good only if its guard is unchanged.
   */
  public void recheck(GlobalMemory memory) {
    fence(memory);
    postAtomics(memory, AtomicOp.LOAD, 0, after);
    ranks.await(memory);
    for (int i = 0; i < size; i++) {
      before[i] |= before[i] == after[i] ? 0 : LOCKED;
    }
  }

  /** Reads all pieces, which nobody is writing, and leaves the guards alone. */
  public void readUnguarded(GlobalMemory memory) {
    postReads(memory);
    ranks.await(memory);
  }

  /** Waits for what was posted to the pieces' ranks. */
  public void await(GlobalMemory memory) {
    addRanks();
    ranks.await(memory);
  }

  /**
   * Tries each guard's lock once, and reads all pieces. Unless {@code inOrder}, a read may overtake
   * its lock, and the caller must verify the copy.
   */
  public void tryLock(GlobalMemory memory, boolean inOrder) {
    postAtomics(memory, AtomicOp.OR, LOCKED, before);
    if (inOrder) {
      fence(memory);
    }
    postReads(memory);
    ranks.await(memory);
  }

  /**
   * Releases the locks that are held, after all that was posted, with the words of {@link #set}.
   */
  public void unlock(ContainerMemory memory) {
    fence(memory);
    for (int i = 0; i < size; i++) {
      if (isGood(i)) {
        Networks.postAtomic(memory, guards[i], AtomicOp.SWAP, before[i]);
      }
    }
    ranks.ensureSent(memory);
  }

  /**
   * Returns whether a piece was read whole or, after {@link #tryLock}, whether its lock is held.
   */
  public boolean isGood(int piece) {
    return (before[piece] & LOCKED) == 0;
  }

  /** Returns what a piece's guard held. */
  public long control(int piece) {
    return before[piece];
  }

  /** Sets the word with which a lock that is held will be released. */
  public void set(int piece, long control) {
    before[piece] = control;
  }

  /** Returns a piece's address. */
  public long address(int piece) {
    return addresses[piece];
  }

  /** Returns what was read, piece after piece. */
  public byte[] bytes() {
    return bytes;
  }

  /** Returns where a piece starts in {@link #bytes}; the next one starts at its end. */
  public int start(int piece) {
    return starts[piece];
  }

  private void postAtomics(GlobalMemory memory, AtomicOp op, long operand, long[] results) {
    for (int i = 0; i < size; i++) {
      memory.atomicAsync(guards[i], op, operand, 0, results, i);
    }
    addRanks();
  }

  private void fence(GlobalMemory memory) {
    addRanks();
    ranks.fence(memory);
  }

  private void addRanks() {
    for (int i = 0; i < size; i++) {
      if (i == 0 || GlobalMemory.rankOf(guards[i]) != GlobalMemory.rankOf(guards[i - 1])) {
        ranks.add(guards[i]);
      }
    }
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
