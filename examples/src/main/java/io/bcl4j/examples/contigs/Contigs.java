package io.bcl4j.examples.contigs;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.cli.Output;
import io.bcl4j.examples.kmer.KmerInput;
import io.bcl4j.examples.kmer.KmerSource;
import io.bcl4j.examples.kmer.KmerTable;
import picocli.CommandLine.Model.CommandSpec;

/**
 * {@code bcl contigs}: the ranks count k-mers, link the frequent ones into a {@link Graph}, and
 * walk it together in {@link Pieces}, which they join into {@link Unitigs}.
 */
public final class Contigs {
  private Contigs() {}

  /** Runs one rank of the job. */
  public static void main(String[] arguments) {
    Commands.runAndExit(team -> run(team, arguments));
  }

  /** Returns the command line, which the launcher checks and describes. */
  public static CommandSpec syntax() {
    return ContigsOptions.syntax();
  }

  static int run(Team team, String... arguments) {
    return Commands.run(
        team, syntax(), arguments, parsed -> assemble(team, ContigsOptions.of(parsed)));
  }

  private static void assemble(Team team, ContigsOptions options) throws CommandException {
    try (Output output = Output.open(team, options.output(), options.inputs())) {
      Unitigs unitigs;
      try (Graph graph = graph(team, options)) {
        unitigs = Pieces.walk(team, graph);
      }
      unitigs.localForEach(new FastaWriter(team, output)::write);
      output.commit();
    }
  }

  private static Graph graph(Team team, ContigsOptions options) throws CommandException {
    int k = options.k();
    long minCount = options.minCount();
    KmerInput input = new KmerInput(team, options.inputs(), k, true);
    if (minCount <= 1) { // Every k-mer is frequent enough, so none has to be counted.
      Graph graph = Graph.of(team, k, input.guessDistinct(), input.passAsWritten("linking"));
      input.verify();
      return graph;
    }
    try (KmerTable counts = KmerTable.create(team, k, input.guessDistinct())) {
      counts.count(input.pass("counting"));
      input.verify();
      KmerSource frequent =
          action -> counts.localForEach(minCount, (high, low, _) -> action.accept(high, low));
      long[] own = {0};
      frequent.forEach((_, _) -> own[0]++);
      return Graph.of(team, k, team.allReduce(own[0], Long::sum), frequent);
    }
  }
}
