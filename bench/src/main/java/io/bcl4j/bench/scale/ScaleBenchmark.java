package io.bcl4j.bench.scale;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.spi.Network;
import io.bcl4j.testkit.Cost;
import io.bcl4j.testkit.CountingBackend;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Counts what rank 0 would send through an RDMA card, and the memory that it holds, in jobs of 2 to
 * 256 threads.
 */
public final class ScaleBenchmark implements Benchmark {
  private static final int MOST_RANKS = 256;
  private static final int MODEL_RANKS = 4096;

  public ScaleBenchmark() {}

  @Override
  public String name() {
    return "scale";
  }

  @Override
  public String summary() {
    return "Operations and memory at 2 to 256 ranks, counted; and a model of 4,096";
  }

  @Override
  public void run(Session session) {
    Map<String, Cost> costs = new LinkedHashMap<>();
    for (int ranks : new int[] {2, 16, MOST_RANKS}) {
      CountingBackend counting = new CountingBackend(Network.RDMA);
      Bcl.run(ranks, counting, bcl -> new Census(session, counting, bcl, costs).take());
    }
    for (String call : costs.keySet()) {
      double growth = call.equals(Census.BARRIER) ? steps(MOST_RANKS) : 1.1;
      session.atMost(Census.name(call, MOST_RANKS), growth, Census.name(call, 2));
    }
    session.atMost(Census.name(Census.MEMORY, MOST_RANKS), 1.1, Census.name(Census.MEMORY, 2));
    costs.forEach((call, cost) -> project(session, call, cost));
  }

  /** Only a barrier gets dearer with more ranks, by its number of steps. */
  private static void project(Session session, String call, Cost cost) {
    double share = call.equals(Census.BARRIER) ? steps(MODEL_RANKS) / steps(MOST_RANKS) : 1;
    String name = "model, not measured: " + Census.name(call, MODEL_RANKS);
    session.add(name, "µs, posted together", share * RdmaModel.together(cost) / Census.CALLS);
    session.add(name, "µs, one by one", share * RdmaModel.oneByOne(cost) / Census.CALLS);
  }

  private static double steps(int ranks) {
    return Integer.numberOfTrailingZeros(ranks);
  }
}
