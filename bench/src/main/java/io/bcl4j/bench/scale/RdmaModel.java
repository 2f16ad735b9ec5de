package io.bcl4j.bench.scale;

import io.bcl4j.testkit.Cost;

/**
 * Prices counted operations in microseconds, with the latencies that Brock measured on 64 nodes of
 * Cori (dissertation, 2022, Table 8.1). It knows neither contention nor a larger network's hops.
 */
final class RdmaModel {
  private static final double PUT = 3.0;
  private static final double GET = 3.7;

  /** That of a fetch-and-op; a compare-and-swap takes 3.8. */
  private static final double ATOMIC = 3.9;

  private RdmaModel() {}

  /**
   * If operations that are posted together overlap, each trip takes as long as the slowest kind.
   */
  static double together(Cost cost) {
    boolean atomics = cost.atomicLoads() + cost.atomicWrites() > 0;
    return cost.roundTrips() * (atomics ? ATOMIC : cost.reads() > 0 ? GET : PUT);
  }

  /** If the card has to wait at every fence, each operation takes its own time. */
  static double oneByOne(Cost cost) {
    return cost.writes() * PUT
        + cost.reads() * GET
        + (cost.atomicLoads() + cost.atomicWrites()) * ATOMIC;
  }
}
