package io.bcl4j.examples.contigs;

import io.bcl4j.core.Team;
import io.bcl4j.examples.kmer.Kmer;
import java.util.Arrays;

/**
 * Finds the junctions that no walk has passed, without marking any in the graph. It counts them in
 * groups, by hash, and a group whose count does not come out even holds one that was missed.
 */
final class Census {
  private static final int GROUP_BITS = 16;

  private final Bases junctions;
  private long[] missing = new long[1 << GROUP_BITS];

  Census(Bases junctions) {
    this.junctions = junctions;
  }

  /** Notes a junction that should lie inside a piece. */
  void expect(Kmer junction) {
    missing[group(junction)]++;
  }

  /** Ticks off the junctions inside a piece. Each piece has to come once on each strand. */
  void passed(Walk piece) {
    if (piece.isCanonical()) {
      String letters = piece.added();
      Kmer junction = piece.start();
      for (int i = 0; i < letters.length() - 1; i++) {
        junction = junctions.slide(junction, letters.charAt(i));
        missing[group(junction)]--;
      }
    }
  }

  /** Collective, and called once. Adds up the ranks' counts, and returns whether any is short. */
  boolean anyMissed(Team team) {
    missing = team.allReduce(missing, Long::sum);
    return Arrays.stream(missing).anyMatch(count -> count > 0);
  }

  /** Is true of every junction that was missed, and of the others in its group. */
  boolean mayHaveMissed(Kmer junction) {
    return missing[group(junction)] > 0;
  }

  private int group(Kmer junction) {
    return (int) (Bases.hash(junctions.canonical(junction)) >>> (Long.SIZE - GROUP_BITS));
  }
}
