package io.bcl4j.misuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.containers.CircularQueue;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.RankProgram;
import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.serialization.Codecs;
import org.junit.jupiter.api.Test;

/** Ranks that treat a buffer differently end the job or go on, but never hang. */
class BufferMisuseTest {
  private static void assertDisagree(RankProgram program) {
    assertThatThrownBy(() -> Bcl.run(2, program))
        .isInstanceOf(JobFailedException.class)
        .hasMessageContaining("disagree on which LongMapBuffer");
  }

  @Test
  void aCloseThatMeetsAFlush() {
    assertDisagree(
        bcl -> {
          try (LongMapBuffer buffer = LongMapBuffer.open(DLongMap.create(bcl, 1))) {
            for (int round = 0; round <= bcl.rank(); round++) {
              buffer.flush();
            }
          }
        });
  }

  @Test
  void twoBuffersClosedInDifferentOrders() {
    assertDisagree(
        bcl -> {
          LongMapBuffer first = LongMapBuffer.open(DLongMap.create(bcl, 1));
          LongMapBuffer second = LongMapBuffer.open(DLongMap.create(bcl, 1));
          first.put(1, 1);
          (bcl.rank() == 0 ? first : second).close();
        });
  }

  /** Rank 0 throws in a buffer's block. It catches that while rank 1 is late, or does not. */
  static final class Throws {
    private Throws() {}

    public static void main(String[] args) throws InterruptedException {
      try (Bcl bcl = Bcl.init()) {
        DLongMap map = DLongMap.create(bcl, 1);
        CircularQueue<Integer> never = CircularQueue.create(bcl, 0, Codecs.INT, 1);
        if (args[0].equals("uncaught")) {
          fill(bcl, map, never::take);
        }
        try {
          fill(bcl, map, () -> Thread.sleep(1600));
        } catch (ArithmeticException e) {
          System.out.println(map.getOrDefault(1, 0));
        }
      }
    }

    interface Waiting {
      void run() throws InterruptedException;
    }

    private static void fill(Bcl bcl, DLongMap map, Waiting waiting) throws InterruptedException {
      try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
        buffer.addTo(1, 1);
        if (bcl.rank() == 0) {
          throw new ArithmeticException("boom");
        }
        waiting.run();
      }
    }
  }

  @Test
  void anExceptionThatIsCaughtHarmsNothingHoweverLateTheOthersAre() {
    assertThat(LocalJob.of(Throws.class).arguments("caught").run())
        .isEqualTo(new LocalJob.Result(0, "2\n", ""));
  }

  @Test
  void anExceptionThatIsNotCaughtEndsTheJob() {
    LocalJob.Result result = LocalJob.of(Throws.class).arguments("uncaught").run();
    assertThat(result.exitCode()).isOne();
    assertThat(result.err()).containsOnlyOnce("ArithmeticException: boom");
  }
}
