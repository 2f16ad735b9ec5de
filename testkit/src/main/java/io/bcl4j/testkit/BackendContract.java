package io.bcl4j.testkit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The tests that every backend must pass. Extend it, and name your backend:
 *
 * {@snippet :
 * @RunOn("mine jvms")
 * class MyBackendTest extends BackendContract {}
 * }
 *
 * <p>Later releases may add tests.
 */
public abstract class BackendContract extends OrderingContract {
  /** For subclasses. */
  protected BackendContract() {}

  private static List<String> each(int ranks, IntFunction<String> value) {
    return IntStream.range(0, ranks).mapToObj(value).toList();
  }

  /** Runs every collective on a team, with values whose order shows. */
  private static void checkCollectives(Team team) {
    int rank = team.rank();
    List<String> names = each(team.size(), r -> "<" + r + ">");
    String mine = names.get(rank);
    String all = String.join("", names);
    for (int root = 0; root < team.size(); root++) {
      assertEquals(
          names.get(root), team.broadcast(root, Codecs.STRING, rank == root ? mine : null));
      assertEquals(rank == root ? names : List.of(), team.gather(root, Codecs.STRING, mine));
      assertEquals(
          rank == root ? Optional.of(all) : Optional.empty(),
          team.reduce(root, Codecs.STRING, mine, String::concat));
    }
    assertEquals(all, team.allReduce(Codecs.STRING, mine, String::concat));
    assertEquals(names, team.allGather(Codecs.STRING, mine));
    assertEquals(
        String.join("", names.subList(0, rank + 1)),
        team.scan(Codecs.STRING, mine, String::concat));
    assertEquals(
        each(team.size(), r -> r + " to " + rank),
        team.allToAll(Codecs.STRING, each(team.size(), r -> rank + " to " + r)));
    assertArrayEquals(
        new double[] {team.size() - 1, 0}, team.allReduce(new double[] {rank, -rank}, Math::max));
  }

  /** Checks every collective on the team of all ranks. */
  @RankTest
  protected final void runsEveryCollective(Bcl bcl) {
    checkCollectives(bcl);
  }

  /** Checks every collective on teams that are split off. */
  @RankTest(ranks = 5)
  protected final void runsEveryCollectiveOnTeamsOfEverySize(Bcl bcl) {
    for (int size = 1; size <= bcl.size(); size++) {
      boolean first = bcl.rank() < size;
      try (Team team = bcl.split(first ? 0 : 1, -bcl.rank())) {
        assertEquals(first ? size : bcl.size() - size, team.size());
        assertEquals(first ? size - 1 : bcl.size() - 1, team.globalRank(0));
        assertEquals(bcl.rank(), team.globalRank(team.rank()));
        checkCollectives(team);
      }
    }
  }

  /** Checks collectives whose values take many pieces. */
  @RankTest
  protected final void carriesLongMessages(Bcl bcl) {
    long[] values = LongStream.range(0, 40_000).toArray();
    assertArrayEquals(
        LongStream.of(values).map(v -> v * bcl.size()).toArray(), bcl.allReduce(values, Long::sum));
    List<String> texts = each(bcl.size(), r -> String.valueOf(r).repeat(50_000 * r + 1));
    assertEquals(texts, bcl.allGather(Codecs.STRING, texts.get(bcl.rank())));
  }

  /** Checks that a barrier waits for the last rank. */
  @RankTest
  protected final void letsNobodyLeaveABarrierEarly(Bcl bcl) {
    long counter = allocate(bcl, 8)[0];
    for (long round = 1; round <= 50; round++) {
      bcl.memory().getAndAdd(counter, 1);
      bcl.barrier();
      assertEquals(round * bcl.size(), bcl.memory().load(counter));
      bcl.barrier();
    }
  }
}
