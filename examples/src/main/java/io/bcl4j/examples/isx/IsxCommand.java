package io.bcl4j.examples.isx;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.io.Output;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;

/** {@code bcl isx}: makes the keys, times {@link Isx} on them, and reports. */
public final class IsxCommand {
  /** How many keys this rank ended with, and the seconds that the slowest rank took. */
  private record Run(int count, double exchange, double sort, double total) {}

  private IsxCommand() {}

  /** Runs one rank of the job. */
  public static void main(String[] arguments) {
    Commands.runAndExit(team -> run(team, arguments));
  }

  /** Returns the command line, which the launcher checks and describes. */
  public static CommandSpec syntax() {
    return IsxOptions.syntax();
  }

  static int run(Team team, String... arguments) {
    return Commands.run(
        team, syntax(), arguments, parsed -> sort(team, IsxOptions.of(parsed).keysPerRank()));
  }

  private static void sort(Team team, int keysPerRank) throws CommandException, IOException {
    Memory memory = Memory.allocate(team, keysPerRank);
    int[] keys = memory.keys();
    Isx isx = new Isx(team, keysPerRank);

    // One round loads the classes, maps the queues' pages and sets the JIT compiler to work.
    int few = Math.min(keysPerRank, Isx.KEYS_PER_ROUND);
    Keys.generate(team.rank(), keys, few);
    Run warmUp = time(team, isx, memory, few);

    Keys.generate(team.rank(), keys, keysPerRank);
    Keys.Census before = Keys.census(team, keys, keysPerRank);
    Run run = time(team, isx, memory, keysPerRank);
    Optional<String> fault = Keys.fault(team, before, keys, run.count());

    print(
        team,
        String.format(
            Locale.ROOT,
            """
      ranks: %d
      keys per rank: %d
      warm-up seconds: %.6f
      exchange seconds: %.6f
      sort seconds: %.6f
      total seconds: %.6f
      verified: %b
      """,
            team.size(),
            keysPerRank,
            warmUp.total(),
            run.exchange(),
            run.sort(),
            run.total(),
            fault.isEmpty()));
    if (fault.isPresent()) {
      throw new CommandException(CommandException.FAILED, fault.get());
    }
  }

  /** Collective. Replaces this rank's first {@code count} keys by its part of the sorted whole. */
  private static Run time(Team team, Isx isx, Memory memory, int count) {
    team.barrier();
    long start = System.nanoTime();
    isx.exchange(memory.keys(), count, memory.share());
    long exchanged = System.nanoTime();
    int sorted = memory.share().drainTo(memory.keys());
    long end = System.nanoTime();
    long[] nanos =
        team.allReduce(new long[] {exchanged - start, end - exchanged, end - start}, Math::max);
    return new Run(sorted, nanos[0] / 1e9, nanos[1] / 1e9, nanos[2] / 1e9);
  }

  /** Collective. */
  private static void print(Team team, String report) throws CommandException, IOException {
    try (Output output = Output.open(team, Output.STANDARD, List.of())) {
      byte[] text = report.getBytes(UTF_8);
      output.write(text, 0, team.rank() == 0 ? text.length : 0);
      Commands.commit(output);
    }
  }
}
