package io.bcl4j.tasks;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.launcher.job.LocalJob;
import java.time.Duration;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Tag("long")
class FloodTest {
  /** Four ranks send to a fifth, which pauses now and then. */
  public static final class Flood {
    private Flood() {}

    public static void main(String[] arguments) {
      try (Bcl bcl = Bcl.init()) {
        Tasks tasks = Tasks.open(bcl);
        PerRank<LongAdder> sum = tasks.perRank(new LongAdder());
        for (long i = bcl.rank() == 0 ? 0 : Long.parseLong(arguments[0]); i > 0; i--) {
          long number = i;
          tasks.run(
              0,
              () -> {
                if (number % 1000 == 0) {
                  LockSupport.parkNanos(1_000_000);
                }
                sum.get().add(number);
              });
        }
        tasks.close();
        if (bcl.rank() == 0) {
          System.out.print(sum.get().sum());
        }
      }
    }
  }

  @Test
  @Timeout(900)
  void runsToOneSlowRankFitSmallHeaps() {
    long each = 10_000_000;

    assertThat(
            LocalJob.of(Flood.class)
                .ranks(5)
                .environment("BCL_WAIT_WARNING", "0") // The slow rank may need over a minute.
                .jvmOptions("-Xmx128m")
                .arguments("" + each)
                .timeout(Duration.ofMinutes(14))
                .run())
        .isEqualTo(new LocalJob.Result(0, "" + 2 * each * (each + 1), ""));
  }
}
