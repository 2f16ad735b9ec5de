package io.bcl4j.examples.bfs;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.io.Output;
import java.io.IOException;
import java.util.OptionalLong;
import picocli.CommandLine.Model.CommandSpec;

/** {@code bcl bfs}: reads a {@link Graph}, runs {@link Bfs} on it, and writes the distances. */
public final class BfsCommand {
  private BfsCommand() {}

  /** Runs one rank of the job. */
  public static void main(String[] arguments) {
    Commands.runAndExit(team -> run(team, arguments));
  }

  /** Returns the command line, which the launcher checks and describes. */
  public static CommandSpec syntax() {
    return BfsOptions.syntax();
  }

  static int run(Team team, String... arguments) {
    return Commands.run(
        team, syntax(), arguments, parsed -> search(team, BfsOptions.of(team, parsed)));
  }

  private static void search(Team team, BfsOptions options) throws CommandException, IOException {
    try (Output output = Output.open(team, options.output(), options.inputs().all())) {
      Graph graph = Graph.read(team, options.inputs().names(), options.directed());
      OptionalLong source = options.source().isPresent() ? options.source() : graph.firstVertex();
      if (source.isPresent()) {
        checkSource(team, graph, source.getAsLong());
        Bfs.from(team, graph, source.getAsLong())
            .localForEach((id, distance) -> write(output, id, distance));
      }
      Commands.commit(output);
    }
  }

  private static void checkSource(Team team, Graph graph, long source) throws CommandException {
    int owner = graph.owner(source);
    if (team.broadcast(owner, owner == team.rank() ? graph.localNumber(source) : 0)
        == Graph.ABSENT) {
      throw new CommandException(
          CommandException.REFUSED, "no edge has the source vertex " + source);
    }
  }

  private static void write(Output output, long id, long distance) {
    byte[] line = (id + "\t" + distance + "\n").getBytes(US_ASCII);
    output.write(line, line.length);
  }
}
