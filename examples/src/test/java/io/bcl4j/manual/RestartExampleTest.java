package io.bcl4j.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Kills and stops {@code examples/restart/Ranking.java}, which must still reach the result of a
 * quiet run.
 */
class RestartExampleTest {
  private static final int KILLS = 50;

  @TempDir static Path folder;
  private static Map<String, Double> expected;
  private static long quietMillis;

  @BeforeAll
  static void runQuietly() throws Exception {
    Random random = new Random(1);
    Files.write(
        folder.resolve("edges"),
        IntStream.range(0, 3000)
            .mapToObj(i -> i + " " + (i % 50 == 0 ? random.nextInt(3100) : i + 1))
            .toList());
    String classPath = System.getProperty("java.class.path");
    assertThat(
            javax.tools.ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-d",
                    folder.toString(),
                    "-cp",
                    classPath,
                    "../examples/restart/Ranking.java"))
        .isZero();
    Process job = start("quiet");
    awaitRanks(job);
    long start = System.nanoTime();
    assertThat(job.waitFor()).isZero();
    quietMillis = (System.nanoTime() - start) / 1_000_000;
    expected = ranksOf("quiet");
    assertThat(expected.values().stream().mapToDouble(rank -> rank).sum())
        .isCloseTo(1, Offset.offset(1e-9));
  }

  private static Process start(String name, String... options) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(System.getProperty("java.home") + "/bin/java", "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of("run", "-n", "2", "-J-XX:TieredStopAtLevel=1"));
    command.addAll(List.of(options));
    command.addAll(List.of("Ranking", "edges", name, name + ".tsv"));
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
    return builder.redirectOutput(folder.resolve(name + ".log").toFile()).start();
  }

  private static List<ProcessHandle> awaitRanks(Process job) throws InterruptedException {
    while (job.isAlive() && job.children().count() < 2) {
      Thread.sleep(10);
    }
    return job.children().toList();
  }

  private static Map<String, Double> ranksOf(String name) throws IOException {
    return Files.readAllLines(folder.resolve(name + ".tsv")).stream()
        .map(line -> line.split("\t", 2))
        .collect(Collectors.toMap(cells -> cells[0], cells -> Double.valueOf(cells[1])));
  }

  private static String assertEndsWell(Process job, String name) throws Exception {
    int exitCode = job.waitFor();
    String log = Files.readString(folder.resolve(name + ".log"));
    assertThat(exitCode).as(log).isZero();
    assertThat(ranksOf(name))
        .hasSameSizeAs(expected)
        .allSatisfy(
            (vertex, rank) ->
                assertThat(rank).isCloseTo(expected.get(vertex), Offset.offset(1e-14)));
    return log;
  }

  /** A kill that comes after the job's end does not count. */
  @Test
  @Timeout(value = 30, unit = TimeUnit.MINUTES)
  @Tag("long")
  void aKillAtAnyMomentCostsOnlyTime() throws Exception {
    Random random = new Random(2);
    for (int run = 0, kills = 0; kills < KILLS; run++) {
      Process job = start("killed" + run, "--restarts", "1");
      List<ProcessHandle> ranks = awaitRanks(job);
      Thread.sleep(random.nextLong(quietMillis));
      ranks.get(random.nextInt(2)).destroyForcibly();
      kills += assertEndsWell(job, "killed" + run).contains("restart 1 of 1") ? 1 : 0;
    }
  }

  @Test
  void sigtermLetsItFinishItsSaveAndIsNoReasonToRestart() throws Exception {
    Process job = start("stopped", "--restarts", "1", "--grace", "60");
    while (job.isAlive() && !Files.exists(folder.resolve("stopped/current.bcl"))) {
      Thread.sleep(5);
    }
    job.toHandle().destroy();
    assertThat(job.waitFor()).isEqualTo(143);
    assertThat(folder.resolve("stopped.log")).isEmptyFile();
    try (Stream<Path> files = Files.list(folder.resolve("stopped"))) {
      assertThat(files).hasSize(3); // The record, the lock and one generation.
    }
    assertThat(assertEndsWell(start("stopped"), "stopped")).isEmpty();
  }
}
