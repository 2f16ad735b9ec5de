package io.bcl4j.examples.graph;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.graph.Graphs;
import picocli.CommandLine.Model.CommandSpec;

/** {@code bcl triangles}. */
public final class TrianglesCommand {
  private TrianglesCommand() {}

  /** Runs one rank of the job. */
  public static void main(String[] arguments) {
    Commands.runAndExit(team -> run(team, arguments));
  }

  /** Returns the command line, which the launcher checks and describes. */
  public static CommandSpec syntax() {
    return GraphCommand.syntax(
        "triangles",
        "Writes how many sets of three vertices are joined in pairs, either way.",
        "mesh.graph");
  }

  static int run(Team team, String... arguments) {
    return GraphCommand.run(
        team,
        syntax(),
        arguments,
        _ ->
            command -> {
              long count = Graphs.triangles(command.graph());
              command.write(team.rank() == 0 ? count + "\n" : "");
            });
  }
}
