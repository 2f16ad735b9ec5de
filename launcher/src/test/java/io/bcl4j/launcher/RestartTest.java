package io.bcl4j.launcher;

import static io.bcl4j.launcher.Command.bcl;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.job.LocalJob.Result;
import io.bcl4j.launcher.process.Descriptors;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RestartTest {
  /** Exits with the argument that belongs to this attempt. */
  public static final class Exits {
    public static void main(String[] codes) {
      System.exit(Integer.parseInt(codes[Integer.parseInt(System.getenv("BCL_RESTART_COUNT"))]));
    }
  }

  /** Prints until it is told to end, and then much more before it writes a file. */
  public static final class SavesLast {
    public static void main(String[] file) throws Exception {
      Thread save =
          new Thread(
              () -> {
                System.out.print("saving\n".repeat(100_000));
                LockSupport.parkNanos(1_200_000_000); // More than the usual grace.
                boolean _ = new File(file[0]).mkdir();
              });
      Runtime.getRuntime().addShutdownHook(save);
      for (int i = 0; i < 6000; i++) {
        System.out.println(i);
        Thread.sleep(10);
      }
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

  @Test
  void aStreamIsFoundInEverySpellingOfAnOption() {
    assertThat(List.of("-", "-i-", "-i=/dev/zero", "-input=/dev/zero", "--in=/dev/stdin"))
        .allMatch(Descriptors::isStream);
    assertThat(List.of("-i", "--", "a=b", "/dev/null", "-i=/dev/null"))
        .noneMatch(Descriptors::isStream);
  }

  @Test
  void aClosedOutputLeavesTheGraceToSaveInAndIsNoReasonToRestart(@TempDir Path folder)
      throws Exception {
    Path saved = folder.resolve("saved");
    String program = SavesLast.class.getName();
    Result result =
        Command.inShell(
            "\"$@\" | head -n 1",
            bcl("run", "-n", "1", "--restarts", "1", "--grace", "30", program, saved.toString()));
    assertThat(result).isEqualTo(new Result(141, "0\n", ""));
    assertThat(saved).exists();
  }
}
