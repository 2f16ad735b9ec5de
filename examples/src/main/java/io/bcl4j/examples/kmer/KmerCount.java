package io.bcl4j.examples.kmer;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.io.Output;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import picocli.CommandLine.Model.CommandSpec;

/**
 * {@code bcl kmer-count}: the ranks find the {@link KmerCounts}, and each reports those that it
 * owns.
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
        team, syntax(), arguments, parsed -> count(team, KmerCountOptions.of(team, parsed)));
  }

  private static void count(Team team, KmerCountOptions options)
      throws CommandException, IOException {
    if (options.save().isPresent()) {
      Output.open(team, options.save().get(), options.inputs().all())
          .close(); // Proves that it can be written.
    }
    try (Output output = Output.open(team, options.output(), options.inputs().all())) {
      KmerInput input =
          new KmerInput(
              team, options.inputs().names(), options.k(), options.canonical(), options.rna());
      if (options.bloom()) {
        countWithFilter(team, options, input, output);
      } else {
        try (KmerCounts counts = KmerCounts.of(team, input)) {
          report(
              team,
              options,
              output,
              visitor -> counts.localDrain(options.minCount(), visitor),
              () -> {});
        }
      }
      input.warnIfNotDna(KmerCountOptions.NAME);
      Commands.commit(output);
    }
  }

  /** Only the repeats enter a map. If the others are wanted too, they come from the input. */
  private static void countWithFilter(
      Team team, KmerCountOptions options, KmerInput input, Output output)
      throws CommandException, IOException {
    Repeats repeats = Repeats.find(team, input);
    KmerTable table = KmerTable.create(team, options.k(), repeats.estimate());
    table.addAll(visitor -> repeats.forEachRepeat((high, low) -> visitor.visit(high, low, 1)));
    repeats.verify();
    report(
        team,
        options,
        output,
        visitor -> {
          if (options.minCount() <= 1) { // First, since reading starts with a collective.
            repeats.forEachSingle((high, low) -> visitor.visit(high, low, 1));
          }
          table.localForEach(visitor);
        },
        repeats::verify);
  }

  /** Confirms that the counts that were reported are right. */
  private interface Check {
    void run() throws CommandException, IOException;
  }

  private static void report(
      Team team,
      KmerCountOptions options,
      Output output,
      Consumer<KmerVisitor> ownCounts,
      Check check)
      throws CommandException, IOException {
    if (options.save().isEmpty()) {
      write(team, options, output, ownCounts, (_, _, _) -> {});
      check.run();
      return;
    }
    try (KmerTable saved = KmerTable.create(team, options.k(), 0)) {
      saved.addAll(toMap -> write(team, options, output, ownCounts, toMap));
      check.run();
      saved.save(Path.of(options.save().get()));
    } catch (UncheckedIOException e) {
      throw new CommandException(CommandException.FAILED, String.valueOf(e.getMessage()));
    }
  }

  private static void write(
      Team team,
      KmerCountOptions options,
      Output output,
      Consumer<KmerVisitor> ownCounts,
      KmerVisitor also) {
    CountWriter writer = new CountWriter(output, options.k());
    Histogram histogram = new Histogram();
    ownCounts.accept(
        (high, low, count) -> {
          if (count < options.minCount() || count > options.maxCount()) {
            return;
          }
          also.visit(high, low, count);
          if (options.histogram()) {
            histogram.add(count);
          } else {
            writer.writeKmer(high, low, count);
          }
        });
    if (options.histogram()) {
      histogram.sumOnRankZero(team).forEach(writer::writeFrequency);
    }
    output.flush();
  }
}
