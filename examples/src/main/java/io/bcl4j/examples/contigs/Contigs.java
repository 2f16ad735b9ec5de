package io.bcl4j.examples.contigs;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.kmer.KmerCounts;
import io.bcl4j.examples.kmer.KmerInput;
import io.bcl4j.io.Output;
import java.io.IOException;
import picocli.CommandLine.Model.CommandSpec;

/**
 * {@code bcl contigs}: the ranks count k-mers, and deal the frequent ones into the bins of their
 * {@link Junctions}. A rank walks each of its bins alone, which gives {@link Pieces}, and the ranks
 * join those into {@link Unitigs}.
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
        team, syntax(), arguments, parsed -> assemble(team, ContigsOptions.of(team, parsed)));
  }

  private static void assemble(Team team, ContigsOptions options)
      throws CommandException, IOException {
    try (Output output = Output.open(team, options.output(), options.inputs().all())) {
      KmerInput input =
          new KmerInput(team, options.inputs().names(), options.k(), true, options.rna());
      Pieces pieces =
          Pieces.find(team, options.k(), KmerCounts.of(team, input), options.minCount());
      input.warnIfNotDna(ContigsOptions.NAME);
      UnitigWriter writer = new UnitigWriter(team, output, options.k(), options.gfa());
      Unitigs unitigs = new Unitigs(team, pieces);
      unitigs.localForEachPath(writer::write);
      output.flush();
      unitigs.forEachCycle(writer::write);
      writer.finish();
      Commands.commit(output);
    }
  }
}
