package io.bcl4j.launcher;

import static io.bcl4j.launcher.Command.SCENARIO;
import static io.bcl4j.launcher.Command.bcl;
import static io.bcl4j.launcher.Command.signal;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.job.LocalJob.Result;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Jobs whose processes are killed or paused from outside. */
class SignalTest {
  private static Command start(int ranks, String heartbeatSeconds) throws IOException {
    return new Command(
        bcl("run", "-n", "" + ranks, SCENARIO, "until-input"),
        Map.of("BCL_HEARTBEAT_TIMEOUT", heartbeatSeconds));
  }

  @Test
  void aKilledRankIsNamed() throws Exception {
    try (Command job = start(2, "60")) {
      job.awaitRanks(2).get(0).destroyForcibly();
      Result result = job.awaitEnd();

      assertThat(result.out()).isEqualTo("rank 1 blames 0\n");
      assertThat(result.err())
          .startsWith("bcl: rank 0 of 2 was killed by signal 9")
          .hasLineCount(1);
      assertThat(result.exitCode()).isEqualTo(137);
    }
  }

  @Test
  void stoppingTheLauncherStopsAllQuietly() throws Exception {
    try (Command job = start(2, "60")) {
      var ranks = job.awaitRanks(2).values();
      signal("TERM", job.process.toHandle());
      Result result = job.awaitEnd();

      assertThat(result.err()).isEmpty();
      assertThat(result.exitCode()).isEqualTo(143);
      assertThat(ranks).noneMatch(Command::runs);
    }
  }

  @Test
  void ranksEndWhenTheLauncherIsKilled() throws Exception {
    // Through cat, so that rank 0's input stays open and it never calls the library again.
    try (Command job =
        new Command(
            Command.concat(
                List.of("bash", "-c", "cat | \"$@\"", "bash"),
                bcl("run", "-n", "2", SCENARIO, "until-input")),
            Map.of())) {
      var ranks = job.awaitRanks(2);
      ranks.get(0).parent().orElseThrow().destroyForcibly();

      for (int i = 0; i < 600 && ranks.values().stream().anyMatch(Command::runs); i++) {
        Thread.sleep(50);
      }
      assertThat(ranks.values()).noneMatch(Command::runs);
    }
  }

  @Test
  void aPauseShorterThanTheTimeOutHarmsNothing() throws Exception {
    try (Command job = start(2, "5")) {
      ProcessHandle rank = job.awaitRanks(2).get(1);
      signal("STOP", rank);
      Thread.sleep(1200);
      signal("CONT", rank);

      assertThat(job.finish("go")).isEqualTo(new Result(0, "", ""));
    }
  }

  @Test
  @Tag("long")
  void aRankThatStaysPausedIsNamedAndKilled() throws Exception {
    try (Command job = start(2, "1.5")) {
      ProcessHandle rank = job.awaitRanks(2).get(1);
      signal("STOP", rank);
      Result result = job.finish("go");

      assertThat(result.out()).isEqualTo("rank 0 blames 1\n");
      assertThat(result.err()).containsOnlyOnce("rank 1 of 2").contains("silent for 1.5 s");
      assertThat(result.exitCode()).isEqualTo(1);
      assertThat(Command.runs(rank)).isFalse();
    }
  }
}
