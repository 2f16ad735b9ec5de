package io.bcl4j.containers.table;

import io.bcl4j.containers.support.RankSet;
import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.internal.Words;
import java.util.Arrays;

/**
 * Reads or locks many buckets in one round trip. On shared memory their cache misses overlap.
 * Neighbouring buckets travel in one read.
 */
final class BucketBatch {
  static final int CAPACITY = 128;

  /** What was read, piece after piece. */
  byte[] bytes = new byte[0];

  int size;

  private final long[] guards = new long[CAPACITY];
  private final long[] addresses = new long[CAPACITY];
  private final int[] starts = new int[CAPACITY + 1];
  private final long[] before = new long[CAPACITY];
  private final long[] after = new long[CAPACITY];
  private final RankSet ranks = new RankSet();

  void clear() {
    size = 0;
  }

  /** Adds a piece of the chain whose home bucket is {@code guard}, and returns its number. */
  int add(long guard, long address, int length) {
    guards[size] = guard;
    addresses[size] = address;
    starts[size + 1] = starts[size] + length;
    return size++;
  }

  /** Reads all pieces, each between two loads of its guard. */
  void read(GlobalMemory memory) {
    postAtomics(memory, AtomicOp.LOAD, 0, before);
    postReads(memory);
    ranks.fence(memory);
    postAtomics(memory, AtomicOp.LOAD, 0, after);
    ranks.await(memory);
    for (int i = 0; i < size; i++) {
      before[i] |= before[i] == after[i] ? 0 : BucketLayout.LOCKED;
    }
  }

  /** Tries each guard's lock once, and reads all pieces. */
  void tryLock(GlobalMemory memory) {
    postAtomics(memory, AtomicOp.OR, BucketLayout.LOCKED, before);
    postReads(memory);
    ranks.await(memory);
  }

  /**
   * Releases the locks that are held, after all that was posted, with the words of {@link #set}.
   */
  void unlock(GlobalMemory memory) {
    for (int i = 0; i < size; i++) {
      ranks.add(guards[i]);
    }
    ranks.fence(memory);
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
  boolean isGood(int piece) {
    return !BucketLayout.isLocked(before[piece]);
  }

  long control(int piece) {
    return before[piece];
  }

  /** Sets the control word of a chain that is held. */
  void set(int piece, long control) {
    before[piece] = control;
  }

  long address(int piece) {
    return addresses[piece];
  }

  int start(int piece) {
    return starts[piece];
  }

  long tags(int piece) {
    return Words.getLong(bytes, starts[piece] + BucketLayout.TAGS);
  }

  /** Makes a probe go on from a home bucket of this batch. */
  void handTo(Probe probe, int piece, boolean locked) {
    System.arraycopy(bytes, starts[piece], probe.chain, 0, starts[piece + 1] - starts[piece]);
    probe.begin(addresses[piece], before[piece], locked);
  }

  private void postAtomics(GlobalMemory memory, AtomicOp op, long operand, long[] results) {
    if (starts[size] > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * starts[size]);
    }
    for (int i = 0; i < size; i++) {
      memory.atomicAsync(guards[i], op, operand, 0, results, i);
    }
  }

  private void postReads(GlobalMemory memory) {
    for (int i = 0; i < size; i++) {
      ranks.add(guards[i]);
    }
    ranks.fence(memory);
    for (int first = 0, end = 1; first < size; first = end++) {
      while (end < size && addresses[end] - addresses[first] == starts[end] - starts[first]) {
        end++;
      }
      memory.rgetAsync(addresses[first], bytes, starts[first], starts[end] - starts[first]);
    }
  }
}
