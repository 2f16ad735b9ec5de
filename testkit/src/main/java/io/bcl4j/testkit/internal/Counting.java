package io.bcl4j.testkit.internal;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.JobContext;
import io.bcl4j.testkit.Cost;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * See {@link io.bcl4j.testkit.CountingBackend}. Round trips are a clock: an operation posted at
 * time t is answered at t + 1, and waiting for it moves the clock there.
 */
public final class Counting extends Decorator {
  private final int self;
  private final long[] answeredAt;
  private final long[] landedAt;
  private long clock;
  private long reads;
  private long writes;
  private long atomicLoads;
  private long atomicWrites;
  private long bytes;

  /** Makes one rank's backend over shared memory. */
  public Counting(JobContext job, Backend inner) {
    super(inner);
    this.self = job.rank();
    this.answeredAt = new long[job.size()];
    this.landedAt = new long[job.size()];
  }

  /** Starts counting from zero. */
  public synchronized void reset() {
    Arrays.fill(answeredAt, 0);
    Arrays.fill(landedAt, 0);
    clock = reads = writes = atomicLoads = atomicWrites = bytes = 0;
  }

  /** Returns the counts. */
  public synchronized Cost cost() {
    return new Cost(clock, reads, writes, atomicLoads, atomicWrites, bytes);
  }

  @Override
  public synchronized void get(int rank, long offset, MemorySegment target) {
    inner.get(rank, offset, target);
    if (rank != self) {
      reads++;
      bytes += target.byteSize();
      answeredAt[rank] = clock + 1;
    }
  }

  @Override
  public synchronized void put(int rank, long offset, MemorySegment source) {
    inner.put(rank, offset, source);
    if (rank != self) {
      writes++;
      bytes += source.byteSize();
      landedAt[rank] = clock + 1;
    }
  }

  @Override
  public synchronized void atomic(
      int rank, long offset, AtomicOp op, long operand, long expected, long[] results, int index) {
    inner.atomic(rank, offset, op, operand, expected, results, index);
    if (rank != self) {
      atomicLoads += op == AtomicOp.LOAD ? 1 : 0;
      atomicWrites += op == AtomicOp.LOAD ? 0 : 1;
      answeredAt[rank] = clock + 1;
    }
  }

  @Override
  public void fence(int rank) {
    inner.fence(rank);
  }

  @Override
  public synchronized void await(int rank) {
    inner.await(rank);
    clock = Math.max(clock, answeredAt[rank]);
  }

  @Override
  public synchronized void flush(int rank) {
    inner.flush(rank);
    clock = Math.max(clock, Math.max(answeredAt[rank], landedAt[rank]));
  }

  @Override
  public void flush() {
    for (int rank = 0; rank < landedAt.length; rank++) {
      flush(rank);
    }
  }
}
