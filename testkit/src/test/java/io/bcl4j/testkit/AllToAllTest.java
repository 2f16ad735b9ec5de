package io.bcl4j.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.Team;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** An allToAll of values that are too large to be forwarded through the mailboxes. */
class AllToAllTest {
  private static byte[] value(int sender, int receiver, IntBinaryOperator lengths) {
    byte[] bytes = new byte[lengths.applyAsInt(sender, receiver)];
    new SplittableRandom(100L * sender + receiver).nextBytes(bytes);
    return bytes;
  }

  /** Collective. {@code lengths} takes the sender and the receiver. */
  private static void exchange(Team team, IntBinaryOperator lengths) {
    List<byte[]> received =
        team.allToAll(
            Codecs.BYTES,
            IntStream.range(0, team.size()).mapToObj(r -> value(team.rank(), r, lengths)).toList());
    for (int sender = 0; sender < team.size(); sender++) {
      assertThat(Arrays.mismatch(received.get(sender), value(sender, team.rank(), lengths)))
          .as("the first wrong byte from rank %d", sender)
          .isEqualTo(-1);
    }
  }

  private static long bytesInUse(Bcl bcl) {
    return RankTeam.of(bcl).memory().bytesInUse(bcl.rank());
  }

  @RankTest(ranks = 5)
  @RunOn({"shm", "hostile", "hostile-card"})
  void valuesOfMixedSizesArriveAndLeaveNothingAllocated(Bcl bcl) {
    int[] sizes = {0, 3, 509, 510, 9000, 17_000, 70_001};
    long before = bytesInUse(bcl);
    for (int seed = 0; seed < 6; seed++) {
      int[] choices = new SplittableRandom(seed).ints(25, 0, sizes.length).toArray();
      exchange(bcl, (sender, receiver) -> sizes[choices[5 * sender + receiver]]);
    }
    try (Team reversed = bcl.split(bcl.rank() % 2, -bcl.rank())) {
      exchange(reversed, (sender, _) -> 20_000 + sender);
    }
    assertThat(bytesInUse(bcl)).isEqualTo(before);
  }

  @RankTest
  void oneSenderNeedsSeveralRoundsAndTheOthersNone(Bcl bcl) {
    exchange(bcl, (sender, receiver) -> sender == 1 ? 2_500_000 + receiver : 10);
  }

  @RankTest
  @RunOn("shm jvms BCL_SEGMENT_SIZE=4m")
  void itWorksWithLittleOrNoFreeGlobalMemory(Bcl bcl) {
    List<Long> blocks = new ArrayList<>();
    // Rank 0 is left with no room, rank 1 with room for a small window, and rank 2 with all of it.
    for (int bytes = 150_000; bytes > 0 && bcl.rank() < 2; ) {
      try {
        blocks.add(bcl.memory().allocate(bcl.rank(), bytes));
      } catch (OutOfGlobalMemoryException full) {
        bytes /= 2;
      }
    }
    if (bcl.rank() == 1) {
      bcl.memory().free(blocks.removeFirst());
    }
    long before = bytesInUse(bcl);
    exchange(bcl, (sender, receiver) -> 3_000_000 + 7 * sender + receiver);
    assertThat(bytesInUse(bcl)).isEqualTo(before);
    blocks.forEach(bcl.memory()::free);
  }

  @Test
  void largeValuesCrossTheNetworkOnceAndSmallOnesCostNoExtraStep() {
    CountingBackend counting = new CountingBackend();
    Bcl.run(
        8,
        counting,
        bcl -> {
          long steps = 3;
          int bytes = 250_000;
          Cost small = counting.measure(bcl, () -> exchange(bcl, (_, _) -> 100));
          assertThat(small.writes()).isEqualTo(2 * steps);
          assertThat(small.reads()).isZero();

          Cost large = counting.measure(bcl, () -> exchange(bcl, (_, _) -> bytes));
          assertThat(large.reads()).isEqualTo(7);
          assertThat(large.bytes()).isBetween(7L * bytes, 7L * bytes + 1000);
          assertThat(large.writes()).as("the envelopes and a barrier").isEqualTo(3 * steps);
        });
  }
}
