package io.bcl4j.containers.support;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.kit.ContainerMemory;
import java.util.BitSet;

/** The ranks that a batch of posted operations goes to. */
public final class RankSet {

  private final BitSet ranks = new BitSet();

  /** Makes an empty set. */
  public RankSet() {}

  /** Does {@link Networks#ensureSent} for each rank, and empties the set. */
  public void ensureSent(ContainerMemory memory) {
    for (int rank = ranks.nextSetBit(0); rank >= 0; rank = ranks.nextSetBit(rank + 1)) {
      Networks.ensureSent(memory, rank);
    }
    ranks.clear();
  }

  /** Adds the rank of an address. */
  public void add(long address) {
    ranks.set(GlobalMemory.rankOf(address));
  }

  /** Fences each rank. */
  public void fence(GlobalMemory memory) {
    for (int rank = ranks.nextSetBit(0); rank >= 0; rank = ranks.nextSetBit(rank + 1)) {
      memory.fence(rank);
    }
  }

  /** Flushes each rank, and empties the set. */
  public void flush(GlobalMemory memory) {
    ranks.stream().forEach(memory::flush);
    ranks.clear();
  }

  /** Awaits each rank, and empties the set. */
  public void await(GlobalMemory memory) {
    for (int rank = ranks.nextSetBit(0); rank >= 0; rank = ranks.nextSetBit(rank + 1)) {
      memory.await(rank);
    }
    ranks.clear();
  }
}
