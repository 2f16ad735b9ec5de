package io.bcl4j.testkit;

/**
 * What one rank sent to other ranks; see {@link CountingBackend}.
 *
 * @param roundTrips how often it had to wait for an answer. Operations posted together share one.
 * @param reads rgets
 * @param writes rputs
 * @param atomicLoads atomics that only read
 * @param atomicWrites all other atomics
 * @param bytes what the rgets and rputs moved
 */
public record Cost(
    long roundTrips, long reads, long writes, long atomicLoads, long atomicWrites, long bytes) {
  /** Returns the number of operations of all kinds. */
  public long operations() {
    return reads + writes + atomicLoads + atomicWrites;
  }
}
