package io.bcl4j.ucx;

import io.bcl4j.core.spi.Network;
import java.util.List;

/**
 * Decides which ranks are reached with UCX's one-sided operations. The rest get batches, which the
 * owner's CPU applies; a rank's operations on itself are such a batch, applied at once.
 *
 * <p>A card's atomics are not atomic with the CPU's. So where a card does a rank's atomics, it must
 * do all of them: the owner's too, and UCX sees to those of its neighbours on the host.
 */
final class Routes {
  private final List<Profile> ranks;
  private final int self;
  private final boolean[] oneSided;

  /** Throws {@link IllegalStateException} if this rank cannot reach a card that it must. */
  Routes(List<Profile> ranks, int self) {
    this.ranks = ranks;
    this.self = self;
    this.oneSided = new boolean[ranks.size()];
    for (int rank = 0; rank < oneSided.length; rank++) {
      Profile target = ranks.get(rank);
      if (target.rdma() && !target.cpuAtomics() && !ranks.get(self).rdma()) {
        throw new IllegalStateException(
            "it has no RDMA card in use, and rank %d's card does that rank's atomics. Set UCX_ATOMIC_MODE=cpu on all ranks."
                .formatted(rank));
      }
      oneSided[rank] = isOneSided(self, rank);
    }
  }

  boolean isOneSided(int rank) {
    return oneSided[rank];
  }

  /**
   * A card that leaves atomics to the owner's CPU makes a message of each, so there one call is
   * cheaper than several of them.
   */
  Network network(int rank) {
    Profile target = ranks.get(rank);
    if (ranks.get(self).plain() || target.plain() || (target.rdma() && !target.cpuAtomics())) {
      return Network.RDMA;
    }
    boolean direct = rank == self || !target.cpuAtomics() || (isNear(rank) && isOneSided(rank));
    return direct ? Network.ONE_SIDED : Network.MESSAGES;
  }

  /** Returns whether the endpoints between this rank and another carry nothing but batches. */
  boolean hasOnlyBatches(int rank) {
    return !isOneSided(self, rank) && !isOneSided(rank, self);
  }

  /** Returns whether UCX reaches a rank without a network. */
  boolean isNear(int rank) {
    return rank == self || ranks.get(self).sharesMemoryWith(ranks.get(rank));
  }

  private boolean isOneSided(int from, int to) {
    Profile origin = ranks.get(from);
    Profile target = ranks.get(to);
    return origin.plain() || !target.cpuAtomics() || (from != to && origin.reachesNatively(target));
  }
}
