package io.bcl4j.examples.contigs;

import io.bcl4j.core.Team;
import io.bcl4j.examples.kmer.Kmer;
import java.util.Arrays;

/**
 * Finds the pieces that no walk has passed, without marking any. It counts them in groups, by hash,
 * and a group whose count does not come out even holds one that was missed.
 */
final class MissedPieces {
  private static final int GROUP_BITS = 16;

  private long[] passed = new long[1 << GROUP_BITS];

  /** Notes that there is a piece after a k-mer. */
  void expect(Kmer kmer) {
    passed[group(kmer)]--;
  }

  /** Notes that a walk has passed it. */
  void passed(Kmer kmer) {
    passed[group(kmer)]++;
  }

  /** Collective, and called once. Adds up the ranks' counts, and returns whether any is short. */
  boolean anyMissed(Team team) {
    passed = team.allReduce(passed, Long::sum);
    return Arrays.stream(passed).anyMatch(count -> count < 0);
  }

  /** Is true of every piece that was missed, and of the others in its group. */
  boolean mayHaveMissed(Kmer kmer) {
    return passed[group(kmer)] < 0;
  }

  private static int group(Kmer kmer) {
    return (int) Bases.hash(kmer) & ((1 << GROUP_BITS) - 1);
  }
}
