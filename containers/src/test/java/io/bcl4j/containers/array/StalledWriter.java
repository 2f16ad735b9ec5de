package io.bcl4j.containers.array;

import io.bcl4j.containers.support.GuardedBatch;

/** Plays a writer that has locked an element and takes its time. */
public final class StalledWriter {
  private final Shares shares;
  private final long index;
  private final long version;

  /** Locks an element that nobody else is using. */
  public StalledWriter(ArrayOperations array, long index) {
    this.shares = array.shares();
    this.index = index;
    this.version = shares.memory.getAndBitwiseOr(shares.guard(index), GuardedBatch.LOCKED);
  }

  /** Exchanges the element with another of the same rank that nobody uses, and unlocks it. */
  public void swapWithAndUnlock(long other) {
    int size = shares.slotBytes;
    byte[] both = new byte[2 * size];
    shares.memory.rget(shares.slot(index), both, 0, size);
    shares.memory.rget(shares.slot(other), both, size, size);
    shares.memory.rput(shares.slot(other), both, 0, size);
    Cells.putAndUnlock(
        shares.memory, shares.guard(index), version, shares.slot(index), both, size, size);
  }
}
