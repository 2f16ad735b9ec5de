package io.bcl4j.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.launcher.job.LocalJob.Result;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** How jobs end, and what the launcher says about it. */
class LocalJobTest {
  private static Result run(int ranks, String... arguments) {
    return LocalJob.of(Scenario.class).ranks(ranks).arguments(arguments).run();
  }

  @Test
  void ranksFormAJobAndFormItAgain() {
    Result result = run(2, "twice");

    assertThat(result.err()).isEmpty();
    assertThat(result.exitCode()).isZero();
    assertThat(result.out().lines())
        .containsExactlyInAnyOrder("rank 0 of 2", "rank 1 of 2", "rank 0 of 2", "rank 1 of 2");
  }

  @Test
  void aJobLeftOpenIsClosedAfterTheLastThread() {
    assertThat(run(2, "left-open")).isEqualTo(new Result(0, "still open\nstill open\n", ""));
  }

  @Test
  void linesNeverMixHoweverLong() {
    Result result = run(2, "lines");

    assertThat(result.exitCode()).isZero();
    assertThat(result.out().lines().map(line -> line.chars().distinct().count())).containsOnly(1L);
    assertThat(result.out().lines().map(String::length))
        .containsExactlyInAnyOrder(Scenario.LONG_LINE, Scenario.LONG_LINE, 3, 3);
  }

  @Test
  void theRootCauseIsShownOnceAndTheOthersGetTheirException() {
    Result result = run(3, "one", "throws");

    assertThat(result.exitCode()).isEqualTo(1);
    assertThat(result.out().lines())
        .containsExactlyInAnyOrder("rank 0 blames 1", "rank 2 blames 1");
    assertThat(result.err())
        .startsWith("bcl: rank 1 of 3 threw java.lang.ArithmeticException: the root cause\n")
        .containsOnlyOnce("the root cause")
        .doesNotContain("RankMain", "JobFailedException");
  }

  @Test
  void anExceptionOnAllRanksIsShownOnce() {
    Result result = run(3, "all-throw");

    assertThat(result.exitCode()).isEqualTo(1);
    assertThat(result.err()).containsOnlyOnce("the same on all ranks");
  }

  @Test
  void exitingWithTheJobOpenFailsIt() {
    Result result = run(2, "one", "0");

    assertThat(result.exitCode()).isEqualTo(1);
    assertThat(result.err()).matches("bcl: rank 1 of 2 .* exited without closing Bcl\n");
  }

  @Test
  void aRankThatNeverJoinsIsNamedAtOnce() {
    Result result = run(2, "no-init");

    assertThat(result.exitCode()).isEqualTo(1);
    assertThat(result.err()).startsWith("bcl: rank 1 of 2 ended without calling Bcl.init()");
  }

  @Test
  void ranksThatDoNotNoticeAFailureAreStopped() {
    assertThat(run(2, "sleepers"))
        .isEqualTo(new Result(7, "", "bcl: rank 1 of 2 exited with code 7\n"));
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void aRefusalGetsNoFurtherMessage() {
    assertThat(run(3, "refuse")).isEqualTo(new Result(2, "", "k is too large\n"));
    assertThat(run(2, "one", "2")).isEqualTo(new Result(2, "rank 0 blames 1\n", ""));
  }

  @Test
  void theUsersJvmOptionsWin() {
    Result result =
        LocalJob.of(Scenario.class)
            .arguments("flags")
            .jvmOptions("-XX:+UseParallelGC", "-Xmx32m")
            .run();

    assertThat(result.err()).isEmpty();
    assertThat(result.out()).contains("UseParallelGC", "--enable-native-access");
    assertThat(result.out()).doesNotContain("UseSerialGC", "-Xms");
  }

  @Test
  void aTimeOutLeavesNoRankBehind() {
    LocalJob job = LocalJob.of(Scenario.class).ranks(1).arguments("sleepers");

    assertThatIllegalStateException().isThrownBy(job.timeout(Duration.ofMillis(300))::run);
    assertThat(ProcessHandle.current().children()).isEmpty();
  }
}
