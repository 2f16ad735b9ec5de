package io.bcl4j.misuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.containers.CircularQueue;
import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.FastQueue;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.containers.Promise;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.RankProgram;
import io.bcl4j.serialization.Codecs;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What --check finds. The class is outside the library's packages, as a user's would be. */
class CheckTest {
  private static final String HERE = "\\S*CheckTest\\S*\\(CheckTest.java:\\d+\\)";

  @BeforeEach
  void check() {
    System.setProperty("bcl.check", "1");
  }

  @AfterEach
  void stopChecking() {
    System.clearProperty("bcl.check");
  }

  private static void assertFails(RankProgram program, String... patterns) {
    assertThatThrownBy(() -> Bcl.run(3, program))
        .isInstanceOf(JobFailedException.class)
        .hasMessageFindingMatch("(?s)" + String.join(".*", patterns));
  }

  @Test
  void aRankThatLeavesACollectiveUnansweredShowsItsCallSite() {
    assertFails(
        bcl -> {
          if (bcl.rank() == 0) {
            DLongMap.create(bcl, 4);
          }
        },
        "left the job while rank 0 waited for it in DLongMap.create at " + HERE);
  }

  /** Ranks 0 and 2 act one after the other: with a barrier between them, and then without. */
  private static <C> void assertBroken(
      Function<Bcl, C> make, Consumer<C> first, Consumer<C> second, String... patterns) {
    Function<Boolean, RankProgram> program =
        barrier ->
            bcl -> {
              C container = make.apply(bcl);
              if (bcl.rank() == 0) {
                first.accept(container);
              }
              bcl.allReduce(0, Long::sum);
              if (barrier) {
                bcl.barrier();
              }
              if (bcl.rank() == 2) {
                second.accept(container);
              }
              bcl.barrier();
            };
    Bcl.run(3, program.apply(true));
    assertFails(program.apply(false), patterns);
  }

  private static CircularQueue<Integer> circular(Bcl bcl) {
    return CircularQueue.create(bcl, 0, Codecs.INT, 4);
  }

  @Test
  void aWriteUnderFind() {
    assertBroken(
        bcl -> DHashMap.create(bcl, Codecs.INT, Codecs.INT, 4),
        map -> map.promising(Promise.FIND).get(1),
        map -> map.put(1, 1),
        "rank 2 of 3 broke a promise on the DHashMap that rank 0 made at " + HERE,
        "rank 0 read it, promising FIND, at " + HERE,
        "rank 2 changed it at " + HERE);
  }

  @Test
  void aStrangerUnderLocal() {
    assertBroken(
        bcl -> DLongMap.create(bcl, 4),
        map -> map.promising(Promise.LOCAL).put(own(map), 1),
        map -> map.containsKey(1),
        "DLongMap",
        "rank 0 changed it, promising LOCAL",
        "rank 2 read it");
    assertBroken(
        CheckTest::circular,
        queue -> queue.promising(Promise.LOCAL).add(1),
        queue -> queue.add(2),
        "CircularQueue",
        "LOCAL",
        "rank 2 pushed");
  }

  private static long own(DLongMap map) {
    return LongStream.range(0, 99).filter(key -> map.rankOf(key) == 0).findFirst().orElseThrow();
  }

  @Test
  void aPopUnderPush() {
    assertBroken(
        CheckTest::circular,
        queue -> queue.promising(Promise.PUSH).add(1),
        CircularQueue::poll,
        "rank 0 pushed, promising PUSH",
        "rank 2 popped");
  }

  @Test
  void aPushUnderPop() {
    assertBroken(
        CheckTest::circular,
        queue -> queue.promising(Promise.POP).poll(),
        queue -> queue.add(1),
        "rank 0 popped, promising POP",
        "rank 2 pushed");
  }

  @Test
  void aQueuesPromiseBrokenAtFullSpeedIsNamedAndDoesNotHang() {
    assertFails(
        bcl -> {
          CircularQueue<Integer> queue = circular(bcl);
          CircularQueue<Integer> pops = queue.promising(Promise.POP);
          for (int i = 0; i < 20_000; i++) {
            if (bcl.rank() == 0) {
              pops.poll();
            } else {
              queue.offer(i);
            }
          }
        },
        "promising POP",
        "pushed");
  }

  @Test
  void aFastQueueUsedTwoWaysInOnePhase() {
    Function<Bcl, FastQueue<Integer>> make = bcl -> FastQueue.create(bcl, 0, Codecs.INT, 4);
    assertBroken(
        make,
        queue -> queue.add(1),
        FastQueue::poll,
        "FastQueue",
        "rank 0 pushed at " + HERE,
        "rank 2 popped at " + HERE);
    assertBroken(
        make,
        FastQueue::localSegment,
        queue -> queue.add(1),
        "rank 0 took its contents",
        "rank 2 pushed");
  }

  @Test
  void aPromiseBrokenInTheLastPhase() {
    assertFails(
        bcl -> {
          FastQueue<Integer> queue = FastQueue.create(bcl, 0, Codecs.INT, 4);
          if (bcl.rank() == 1) {
            queue.add(1);
            queue.poll();
          }
        },
        "rank 1 pushed",
        "rank 1 popped");
  }

  @Test
  void differentCollectives() {
    assertFails(
        bcl -> {
          if (bcl.rank() == 1) {
            DLongMap.create(bcl, 1);
          } else {
            DArray.create(bcl, Codecs.INT, 1);
          }
        },
        "rank 0 called DArray.create at " + HERE,
        "rank 1 called DLongMap.create at " + HERE);
    assertFails(
        bcl -> bcl.broadcast(bcl.rank() / 2, 1),
        "root 0",
        "rank 2 called broadcast at " + HERE,
        "root 1");
  }

  @Test
  void aRightProgramPassesFromDifferentLines() {
    Bcl.run(
        3,
        bcl -> {
          DLongMap map = DLongMap.create(bcl, 4);
          try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
            buffer.addTo(1, 1);
          }
          assertThat(map.promising(Promise.FIND).getOrDefault(1, 0)).isEqualTo(3);
          map.resize(100);
          map.put(2, 2);
          if (bcl.rank() == 0) {
            bcl.barrier();
            return;
          }
          bcl.barrier();
        });
  }
}
