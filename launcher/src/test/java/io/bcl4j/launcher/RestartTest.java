package io.bcl4j.launcher;

import static io.bcl4j.launcher.Command.bcl;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.job.LocalJob.Result;
import java.util.List;
import org.junit.jupiter.api.Test;

class RestartTest {
  /** Exits with the argument that belongs to this attempt. */
  public static final class Exits {
    public static void main(String[] codes) {
      System.exit(Integer.parseInt(codes[Integer.parseInt(System.getenv("BCL_RESTART_COUNT"))]));
    }
  }

  private static Result run(String restarts, String... codes) throws Exception {
    return Command.run(
        Command.concat(
            bcl("run", "-n", "1", "--restarts", restarts, Exits.class.getName()), List.of(codes)));
  }

  @Test
  void aFailedJobStartsAgainUntilItSucceedsOrTheRestartsAreUsedUp() throws Exception {
    Result result = run("5", "1", "137", "0");
    assertThat(result.exitCode()).isZero();
    assertThat(result.err())
        .contains("restart 1 of 5", "signal 9", "restart 2 of 5")
        .doesNotContain("restart 3");
    assertThat(run("1", "1", "7", "0").exitCode()).isEqualTo(7);
  }

  @Test
  void notAfterWrongUsageOrAnInterruptAndNotWithAStream() throws Exception {
    assertThat(run("1", "2", "0").exitCode()).isEqualTo(2);
    assertThat(run("1", "130", "0").exitCode()).isEqualTo(130);
    assertThat(run("1", "0", "in=/dev/fd/0").err()).contains("'in=/dev/fd/0' is a stream");
  }
}
