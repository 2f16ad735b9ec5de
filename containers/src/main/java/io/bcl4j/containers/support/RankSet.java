package io.bcl4j.containers.support;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.core.spi.Network;
import java.util.BitSet;
import java.util.stream.IntStream;

/** The ranks that a batch of posted operations goes to. */
public final class RankSet {
  /** Takes the results that nobody reads. They may arrive after the call that has posted them. */
  private static final long[] UNREAD = new long[1];

  private final BitSet ranks = new BitSet();

  /** Makes an empty set. */
  public RankSet() {}

  /** Collective. Returns whether any member reaches another by an RDMA card. */
  public static boolean hasCard(Team team) {
    ContainerMemory memory = ContainerMemory.of(team);
    boolean own =
        IntStream.range(0, team.size())
            .anyMatch(member -> memory.network(team.globalRank(member)) == Network.CARD);
    return team.allReduce(own ? 1 : 0, Math::max) == 1;
  }

  /** Posts an atomic operation whose result is not needed. */
  public static void postUnread(GlobalMemory memory, long address, AtomicOp op, long operand) {
    memory.atomicAsync(address, op, operand, 0, UNREAD, 0);
  }

  /** Sees to it that what was posted to a rank takes effect. A card needs no waiting for that. */
  public static void letGo(ContainerMemory memory, int rank) {
    if (memory.network(rank) != Network.CARD) {
      memory.await(rank);
    }
  }

  /** Does {@link #letGo} for each rank, and empties the set. */
  public void letGo(ContainerMemory memory) {
    for (int rank = ranks.nextSetBit(0); rank >= 0; rank = ranks.nextSetBit(rank + 1)) {
      letGo(memory, rank);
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
