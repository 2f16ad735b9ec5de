package io.bcl4j.containers;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.internal.Backends;
import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.BackendProvider;
import io.bcl4j.core.spi.JobContext;
import java.lang.foreign.MemorySegment;

/** Shared memory that looks like a network, and lets a test act before each atomic operation. */
record HookedBackend(Hook hook) implements BackendProvider {
  interface Hook {
    void beforeAtomic(int caller, int target, AtomicOp op) throws Exception;
  }

  @Override
  public String name() {
    return "hooked";
  }

  @Override
  public Backend open(JobContext job) {
    Backend shm = Backends.find("shm").open(job);
    return new Backend() {
      @Override
      public void atomic(
          int rank, long offset, AtomicOp op, long operand, long expected, long[] results, int at) {
        try {
          hook.beforeAtomic(job.rank(), rank, op);
        } catch (Exception e) {
          throw Tests.undeclared(e);
        }
        shm.atomic(rank, offset, op, operand, expected, results, at);
      }

      @Override
      public MemorySegment segment() {
        return shm.segment();
      }

      @Override
      public void get(int rank, long offset, MemorySegment target) {
        shm.get(rank, offset, target);
      }

      @Override
      public void put(int rank, long offset, MemorySegment source) {
        shm.put(rank, offset, source);
      }

      @Override
      public void fence(int rank) {
        shm.flush();
      }

      @Override
      public void await(int rank) {
        shm.flush();
      }

      @Override
      public void flush(int rank) {
        shm.flush();
      }

      @Override
      public void flush() {
        shm.flush();
      }

      @Override
      public void close() {
        shm.close();
      }
    };
  }
}
