package io.bcl4j.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.job.LocalJob.Result;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A real process of the launcher, or of something that starts it. */
final class Command implements AutoCloseable {
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();
  static final String CLASS_PATH = System.getProperty("java.class.path");
  static final String SCENARIO = Scenario.class.getName();

  final Process process;
  private final Path err = Files.createTempFile("bcl-test", ".err");
  private final BufferedReader out;
  private final Map<Integer, ProcessHandle> ranks = new TreeMap<>();

  Command(List<String> command, Map<String, String> environment) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectError(err.toFile());
    builder.environment().putAll(environment);
    process = builder.start();
    out = process.inputReader(UTF_8);
  }

  static List<String> bcl(String... arguments) {
    List<String> command = new ArrayList<>(List.of(JAVA, "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("--enable-native-access=ALL-UNNAMED", "-cp", CLASS_PATH));
    command.add(Main.class.getName());
    command.addAll(List.of(arguments));
    return command;
  }

  static List<String> concat(List<String> first, List<String> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  static Result run(List<String> command) throws Exception {
    try (Command started = new Command(command, Map.of())) {
      return started.finish("");
    }
  }

  /** Runs a line of bash, in which {@code "$@"} is the command. */
  static Result inShell(String line, List<String> command) throws Exception {
    return run(concat(List.of("bash", "-o", "pipefail", "-c", line, "bash"), command));
  }

  /** Reads the lines in which ranks of the scenario "until-input" tell their process ids. */
  Map<Integer, ProcessHandle> awaitRanks(int count) throws IOException {
    while (ranks.size() < count) {
      String line = out.readLine();
      assertThat(line).as(Files.readString(err)).isNotNull();
      String[] words = line.split(" ", -1);
      ranks.put(
          Integer.parseInt(words[0]), ProcessHandle.of(Long.parseLong(words[1])).orElseThrow());
    }
    return ranks;
  }

  /** Gives the process its input, and waits for its end. */
  Result finish(String input) throws Exception {
    try (var in = process.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    return awaitEnd();
  }

  Result awaitEnd() throws Exception {
    String text = out.lines().map(line -> line + "\n").collect(Collectors.joining());
    assertThat(process.waitFor(60, TimeUnit.SECONDS)).isTrue();
    return new Result(process.exitValue(), text, Files.readString(err));
  }

  static void signal(String name, ProcessHandle process) throws Exception {
    assertThat(run(List.of("bash", "-c", "kill -" + name + " " + process.pid())).exitCode())
        .isZero();
  }

  /** An orphan that has ended may linger as a zombie, which has no command any more. */
  static boolean runs(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }

  @Override
  public void close() throws IOException {
    ranks.values().forEach(ProcessHandle::destroyForcibly);
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly();
    Files.delete(err);
  }
}
