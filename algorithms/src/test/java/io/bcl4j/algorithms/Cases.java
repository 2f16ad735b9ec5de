package io.bcl4j.algorithms;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.Distribution;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codec;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Seeded arrays in every distribution, on teams of 1, 2, 3 and 5 ranks. */
final class Cases {
  private static final boolean WHOLE = System.getenv("BCL_TEST_WHOLE") != null;

  private Cases() {}

  /** Needs 5 ranks. All members of a team get the same random numbers. */
  static void onEachTeam(Bcl bcl, int rounds, BiConsumer<Team, Random> check) {
    for (int[] colors : new int[][] {{0, 0, 0, 0, 0}, {0, 0, 0, 1, 1}, {0, 1, 2, 3, 4}}) {
      try (Team team = bcl.split(colors[bcl.rank()], 0)) {
        for (int seed = 0; seed < (WHOLE ? 2 * rounds : Math.ceilDiv(rounds, 2)); seed++) {
          check.accept(
              team,
              new Random(
                  new SplittableRandom(100L * team.globalRank(0) + 1000L * team.size() + seed)
                      .nextLong()));
        }
      }
    }
  }

  /** Some are empty, and some have more than a block on one rank. */
  static List<Long> numbers(Random random) {
    int[] lengths = {0, 1, 3, 40, 40, 300, 300, 2 * Indices.MOST + 5};
    return random
        .longs(lengths[random.nextInt(lengths.length)], -50, random.nextBoolean() ? 50 : 5000)
        .boxed()
        .toList();
  }

  static <T> DArray<T> array(Team team, Codec<T> codec, List<T> values, Random random) {
    long[] cuts =
        LongStream.concat(
                LongStream.of(0, values.size()),
                random.longs(team.size() - 1, 0, 3).map(third -> third * values.size() / 2))
            .sorted()
            .toArray();
    List<Distribution> all =
        List.of(
            Distribution.block(),
            Distribution.cyclic(),
            Distribution.blockCyclic(7),
            Distribution.hosted(team.size() - 1),
            Distribution.shares(
                IntStream.range(0, team.size()).mapToObj(i -> cuts[i + 1] - cuts[i]).toList()));
    DArray<T> array =
        DArray.create(team, codec, values.size(), all.get(random.nextInt(all.size())));
    if (team.rank() == 0) {
      array.setRange(0, values);
    }
    team.barrier();
    return array;
  }

  /** Collective. */
  static <T> List<T> contents(DArray<T> array) {
    List<T> all = array.getRange(0, (int) array.length());
    array.team().barrier();
    return all;
  }
}
