package io.bcl4j.core.internal;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.Strides;
import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.Collectives;
import io.bcl4j.core.spi.Network;
import io.bcl4j.core.spi.Service;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts a rank's operations for {@code --stats}, and the time that it waits for them. It offers no
 * mapped segments, since what is done on those could not be counted.
 */
final class MeteredBackend implements Backend {
  final LongAdder reads = new LongAdder();
  final LongAdder writes = new LongAdder();
  final LongAdder atomics = new LongAdder();
  final LongAdder bytesRead = new LongAdder();
  final LongAdder bytesWritten = new LongAdder();
  final LongAdder waitedNanos = new LongAdder();

  private final Backend inner;
  private final int self;

  MeteredBackend(Backend inner, int self) {
    this.inner = inner;
    this.self = self;
  }

  @Override
  public MemorySegment segment() {
    return inner.segment();
  }

  @Override
  public MemorySegment view(long offset, long bytes, Arena arena) {
    return inner.view(offset, bytes, arena);
  }

  @Override
  public Network network(int rank) {
    return inner.network(rank);
  }

  @Override
  public void serve(Service service) {
    inner.serve(service);
  }

  /** A call counts as a write. */
  @Override
  public void call(int rank, long offset, byte[] request, int length, byte[] reply, int room) {
    writes.increment();
    bytesWritten.add(length);
    inner.call(rank, offset, request, length, reply, room);
  }

  @Override
  public void get(int rank, long offset, MemorySegment target) {
    get(rank, offset, target, Strides.of(target.byteSize()));
  }

  @Override
  public void get(int rank, long offset, MemorySegment target, Strides strides) {
    if (rank != self) {
      reads.increment();
      bytesRead.add(strides.runs() * strides.runBytes());
    }
    inner.get(rank, offset, target, strides);
  }

  @Override
  public void put(int rank, long offset, MemorySegment source) {
    put(rank, offset, source, Strides.of(source.byteSize()));
  }

  @Override
  public void put(int rank, long offset, MemorySegment source, Strides strides) {
    if (rank != self) {
      writes.increment();
      bytesWritten.add(strides.runs() * strides.runBytes());
    }
    inner.put(rank, offset, source, strides);
  }

  @Override
  public void atomic(
      int rank, long offset, AtomicOp op, long operand, long expected, long[] results, int index) {
    if (rank != self) {
      atomics.increment();
    }
    inner.atomic(rank, offset, op, operand, expected, results, index);
  }

  @Override
  public void fence(int rank) {
    timed(rank, () -> inner.fence(rank));
  }

  @Override
  public void await(int rank) {
    timed(rank, () -> inner.await(rank));
  }

  @Override
  public void flush(int rank) {
    timed(rank, () -> inner.flush(rank));
  }

  @Override
  public void flush() {
    timed(-1, inner::flush);
  }

  private void timed(int rank, Runnable wait) {
    if (rank == self) {
      wait.run();
      return;
    }
    long start = System.nanoTime();
    wait.run();
    waitedNanos.add(System.nanoTime() - start);
  }

  @Override
  public void commit(int rank, long offset, long bytes) {
    inner.commit(rank, offset, bytes);
  }

  @Override
  public void progress() {
    inner.progress();
  }

  @Override
  public void recycle(int rank, long offset, long bytes) {
    inner.recycle(rank, offset, bytes);
  }

  @Override
  public Collectives collectives(int[] members, Collectives standard) {
    return inner.collectives(members, standard);
  }

  @Override
  public void close() {
    inner.close();
  }
}
