package io.bcl4j.ucx;

import java.util.List;

/**
 * Decides which ranks are reached with UCX's one-sided operations. The rest get batches, which the
 * owner's CPU applies; a rank's operations on itself are such a batch, applied at once.
 *
 * <p>A card's atomics are not atomic with the CPU's. So where a card does a rank's atomics, it must
 * do all of them: the owner's too, and UCX sees to those of its neighbours on the host.
 */
final class Routes {
  private Routes() {}

  /**
   * Returns the answer for each rank. With {@code plain}, it is always yes.
   *
   * @throws IllegalStateException if this rank cannot reach a card that does another's atomics
   */
  static boolean[] oneSided(List<Profile> ranks, int self, boolean plain) {
    Profile own = ranks.get(self);
    boolean[] oneSided = new boolean[ranks.size()];
    for (int rank = 0; rank < oneSided.length; rank++) {
      Profile target = ranks.get(rank);
      if (target.rdma() && !target.cpuAtomics() && !own.rdma()) {
        throw new IllegalStateException(
            "it has no RDMA card in use, and rank %d's card does that rank's atomics. Set UCX_ATOMIC_MODE=cpu on all ranks."
                .formatted(rank));
      }
      oneSided[rank] =
          plain || !target.cpuAtomics() || (rank != self && own.reachesNatively(target));
    }
    return oneSided;
  }
}
