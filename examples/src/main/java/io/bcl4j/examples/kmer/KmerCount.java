package io.bcl4j.examples.kmer;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.cli.Output;
import io.bcl4j.examples.cli.Progress;
import io.bcl4j.examples.sequence.SequenceFiles;
import java.util.OptionalLong;

/**
 * {@code bcl kmer-count}: every rank reads its share of the sequences and adds their k-mers to one
 * distributed map. Then every rank reports the k-mers that it owns.
 */
public final class KmerCount {
  private KmerCount() {}

  /** Runs one rank of the job. */
  public static void main(String[] arguments) {
    int exitCode;
    try (Bcl bcl = Bcl.init()) {
      exitCode = run(bcl, arguments);
    }
    System.exit(exitCode);
  }

  static int run(Team team, String... arguments) {
    return Commands.run(
        team,
        KmerCountOptions.syntax(),
        arguments,
        parsed -> count(team, KmerCountOptions.of(parsed)));
  }

  private static void count(Team team, KmerCountOptions options) throws CommandException {
    int k = options.k();
    boolean canonical = options.canonical();
    try (Output output = Output.open(team, options.output(), options.inputs())) {
      DistinctKmers distinct = new DistinctKmers();
      KmerScanner preview = KmerScanner.of(k, canonical, distinct);
      SequenceFiles files;
      try (Progress progress = Progress.start(team, "checking", OptionalLong.empty())) {
        files = SequenceFiles.open(team, options.inputs(), preview, progress::advance);
      }

      KmerTable table = KmerTable.create(team, k, canonical, distinct.estimate(team));
      try (Progress progress = Progress.start(team, "counting", files.size())) {
        table.count(files, progress::advance);
      }
      files.verify();

      CountWriter writer = new CountWriter(output, k);
      if (options.histogram()) {
        Histogram histogram = new Histogram();
        table.localForEach(options.minCount(), (_, _, count) -> histogram.add(count));
        histogram.sumOnRankZero(team).forEach(writer::writeFrequency);
      } else {
        table.localForEach(options.minCount(), writer::writeKmer);
      }
      output.commit();
    }
  }
}
