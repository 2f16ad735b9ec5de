package io.bcl4j.examples.isx;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.Hashes;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;

/** The keys to sort, and the check of the result. */
public final class Keys {
  /** Keys lie in [0, 2^BITS). */
  static final int BITS = 28;

  /** What sorting must not change: how many keys all ranks have, and the sum of their hashes. */
  record Census(long count, long checksum) {}

  private Keys() {}

  /** Fills the start of an array with a rank's keys, which are uniform and the same in each run. */
  public static void generate(int rank, int[] keys, int count) {
    SplittableRandom random = new SplittableRandom(rank);
    for (int i = 0; i < count; i++) {
      keys[i] = random.nextInt(1 << BITS);
    }
  }

  /**
   * Returns room for the uniform keys that fall into a range, if {@code expected} do on average. It
   * lies at least 11 standard deviations above that.
   */
  static int room(int expected) {
    return expected + expected / 32 + 1024;
  }

  /** Collective. */
  static Census census(Team team, int[] keys, int count) {
    long checksum = Arrays.stream(keys, 0, count).mapToLong(Hashes::hash).sum();
    return new Census(team.allReduce(count, Long::sum), team.allReduce(checksum, Long::sum));
  }

  /** Collective. Returns what is wrong with the sorted keys of all ranks, if anything is. */
  static Optional<String> fault(Team team, Census before, int[] sorted, int count) {
    Census after = census(team, sorted, count);
    long disorder =
        team.allReduce(isInOrder(team, sorted, count) ? team.size() : team.rank(), Math::min);
    if (after.count() != before.count()) {
      return Optional.of(before.count() + " keys went in, and " + after.count() + " came out");
    } else if (after.checksum() != before.checksum()) {
      return Optional.of("the checksum of the keys has changed");
    } else if (disorder < team.size()) {
      return Optional.of("a key of rank " + disorder + " is out of order");
    }
    return Optional.empty();
  }

  /** Collective. Returns whether this rank's keys ascend from the last key of those before it. */
  private static boolean isInOrder(Team team, int[] keys, int count) {
    int previous = 0;
    for (int last :
        team.allGather(Codecs.INT, count == 0 ? 0 : keys[count - 1]).subList(0, team.rank())) {
      previous = Math.max(previous, last);
    }
    for (int i = 0; i < count; previous = keys[i++]) {
      if (keys[i] < previous) {
        return false;
      }
    }
    return true;
  }
}
