package io.bcl4j.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.RankProgram;
import io.bcl4j.core.Team;
import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;

/** Programs that go wrong end, and say why. */
class FailureTest {
  private static void assertFails(int ranks, RankProgram program, String... words) {
    assertThatThrownBy(() -> Bcl.run(ranks, program))
        .isInstanceOf(JobFailedException.class)
        .hasMessageContainingAll(words);
  }

  @Test
  void aRanksExceptionReachesTheCallerAndTheOthersLearnWhoseItWas() {
    RuntimeException thrown = new ArithmeticException("boom");
    Set<Integer> blamed = ConcurrentHashMap.newKeySet();
    RankProgram program =
        bcl -> {
          if (bcl.rank() == 2) {
            throw thrown;
          }
          try {
            bcl.barrier();
          } catch (JobFailedException e) {
            blamed.add(e.failedRank());
          }
        };
    assertThatThrownBy(() -> Bcl.run(4, program)).isSameAs(thrown);
    assertThat(blamed).containsExactly(2);
  }

  @Test
  void aCheckedExceptionIsTheCauseAndSleepersAreWoken() {
    RankProgram program =
        bcl -> {
          if (bcl.rank() == 1) {
            throw new IOException("no such file");
          }
          Thread.sleep(1_000_000);
        };
    assertThatThrownBy(() -> Bcl.run(2, program))
        .hasMessageContaining("rank 1 of 2")
        .hasCauseInstanceOf(IOException.class);
  }

  @Test
  void aRankThatLeavesEarlyIsNamed() {
    assertFails(
        3,
        bcl -> {
          if (bcl.rank() != 1) {
            bcl.barrier();
          }
        },
        "rank 1 of 3 left the job",
        "barrier");
  }

  @Test
  void differentCollectivesFailTheJob() {
    assertFails(
        2,
        bcl -> {
          if (bcl.rank() == 0) {
            bcl.barrier();
          } else {
            bcl.allGather(Codecs.INT, 1);
          }
        },
        "barrier",
        "allGather");
  }

  @Test
  void differentRootsFailTheJobThoughNobodySends() {
    assertFails(2, bcl -> bcl.broadcast(1 - bcl.rank(), 7), "with root 0", "with root 1");
  }

  @Test
  void anOperatorThatThrowsFailsTheJobEvenIfItIsCaught() {
    assertFails(
        2,
        bcl -> {
          try {
            bcl.allReduce(Long.MAX_VALUE, Math::addExact);
          } catch (ArithmeticException e) {
            bcl.barrier();
          }
        },
        "long overflow");
  }

  @Test
  void nothingWorksAfterClose() {
    Bcl bcl = Bcl.init();
    Team team = bcl.split(0, 0);
    long at = bcl.memory().allocate(0, 8);
    bcl.close();
    bcl.close();
    assertThatIllegalStateException()
        .isThrownBy(() -> bcl.memory().load(at))
        .withMessageContaining("closed");
    assertThatIllegalStateException().isThrownBy(team::barrier).withMessageContaining("closed");
  }

  /** Rank 1 throws inside a try block, while rank 0 waits for something that it would have done. */
  static final class ThrowsInsideTry {
    private ThrowsInsideTry() {}

    public static void main(String[] args) {
      try (Bcl bcl = Bcl.init()) {
        long flag = bcl.allAllocate(Codecs.LONG, 1).getFirst().address();
        if (bcl.rank() == 1) {
          throw new IllegalStateException("boom");
        }
        for (long attempt = 0; bcl.memory().load(flag) == 0; attempt++) {
          bcl.memory().pause(attempt);
        }
      }
    }
  }

  @Test
  void closeDoesNotWaitForEverWithAnExceptionOnItsWay() {
    LocalJob.Result result = LocalJob.of(ThrowsInsideTry.class).run();
    assertThat(result.exitCode()).isEqualTo(1);
    assertThat(result.err()).contains("rank 1").containsOnlyOnce("IllegalStateException: boom");
  }

  /** Rank 2 is late for a barrier, and rank 1 for the end. */
  static final class Late {
    private Late() {}

    public static void main(String[] args) throws InterruptedException {
      try (Bcl bcl = Bcl.init()) {
        Thread.sleep(bcl.rank() == 2 ? 1800 : 0);
        bcl.barrier();
        Thread.sleep(bcl.rank() == 1 ? 1500 : 0);
      }
    }
  }

  @Test
  void aLongWaitSaysForWhomAndALateRankHarmsNothing() {
    LocalJob.Result result =
        LocalJob.of(Late.class).ranks(3).environment("BCL_WAIT_WARNING", "1").run();
    assertThat(result.exitCode()).isZero();
    assertThat(result.err())
        .startsWith("bcl: rank 0 has waited 1 s in barrier for rank 2\n")
        .doesNotContain("rank 1");
  }
}
