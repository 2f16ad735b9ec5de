package io.bcl4j.examples.graph;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.graph.DGraph;
import io.bcl4j.graph.Graphs;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** {@code bcl components}. */
public final class ComponentsCommand {
  private ComponentsCommand() {}

  /** Runs one rank of the job. */
  public static void main(String[] arguments) {
    Commands.runAndExit(team -> run(team, arguments));
  }

  /** Returns the command line, which the launcher checks and describes. */
  public static CommandSpec syntax() {
    return GraphCommand.syntax(
        "components",
        "Writes VERTEX<TAB>COMPONENT, which is the smallest vertex that it is connected with, either way.",
        "-o components.tsv friends.csv");
  }

  static int run(Team team, String... arguments) {
    return GraphCommand.run(
        team,
        syntax(),
        arguments,
        _ ->
            command ->
                command.writeAll(
                    Graphs.components(command.graph()), roots -> namesOf(command.graph(), roots)));
  }

  /** Most vertices are in one component, whose name is fetched once. */
  private static List<String> namesOf(DGraph graph, List<Long> roots) {
    long[] distinct = roots.stream().distinct().mapToLong(root -> root).sorted().toArray();
    List<String> names = graph.names(distinct);
    return roots.stream().map(root -> names.get(Arrays.binarySearch(distinct, root))).toList();
  }
}
