package io.bcl4j.examples.kmer;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.cli.Output;
import java.util.function.Consumer;
import picocli.CommandLine.Model.CommandSpec;

/**
 * {@code bcl kmer-count}: every rank reads its share of the sequences and adds their k-mers to one
 * distributed map. Then every rank reports the k-mers that it owns.
 */
public final class KmerCount {
  private KmerCount() {}

  /** Runs one rank of the job. */
  public static void main(String[] arguments) {
    Commands.runAndExit(team -> run(team, arguments));
  }

  /** Returns the command line, which the launcher checks and describes. */
  public static CommandSpec syntax() {
    return KmerCountOptions.syntax();
  }

  static int run(Team team, String... arguments) {
    return Commands.run(
        team, syntax(), arguments, parsed -> count(team, KmerCountOptions.of(parsed)));
  }

  private static void count(Team team, KmerCountOptions options) throws CommandException {
    try (Output output = Output.open(team, options.output(), options.inputs())) {
      KmerInput input = new KmerInput(team, options.inputs(), options.k(), options.canonical());
      if (options.bloom()) {
        countWithFilter(team, options, input, output);
      } else {
        KmerTable table = KmerTable.create(team, options.k(), input.guessDistinct());
        table.count(input.pass("counting"));
        input.verify();
        report(team, options, output, visitor -> table.localForEach(options.minCount(), visitor));
      }
      output.commit();
    }
  }

  /** Only the repeats enter the map. If the others are wanted too, they come from the input. */
  private static void countWithFilter(
      Team team, KmerCountOptions options, KmerInput input, Output output) throws CommandException {
    Repeats repeats = Repeats.find(team, input);
    KmerTable table = KmerTable.create(team, options.k(), repeats.estimate());
    table.count(repeats::forEachRepeat);
    repeats.verify();
    report(
        team,
        options,
        output,
        visitor -> {
          table.localForEach(options.minCount(), visitor);
          if (options.minCount() <= 1) {
            repeats.localForEachSingle((high, low) -> visitor.visit(high, low, 1));
          }
        });
    output.flush();
    repeats.verify();
  }

  private static void report(
      Team team, KmerCountOptions options, Output output, Consumer<KmerTable.Visitor> ownCounts) {
    CountWriter writer = new CountWriter(output, options.k());
    if (options.histogram()) {
      Histogram histogram = new Histogram();
      ownCounts.accept((_, _, count) -> histogram.add(count));
      histogram.sumOnRankZero(team).forEach(writer::writeFrequency);
    } else {
      ownCounts.accept(writer::writeKmer);
    }
  }
}
