package io.bcl4j.examples.contigs;

import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.cli.Options;
import io.bcl4j.examples.cli.Output;
import io.bcl4j.examples.kmer.Kmer;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** The command line of {@link Contigs}. */
record ContigsOptions(int k, long minCount, String output, List<String> inputs) {

  static CommandSpec syntax() {
    CommandSpec syntax = CommandSpec.create().name("bcl contigs");
    syntax
        .usageMessage()
        .customSynopsis("bcl contigs [job options] -k K [--min-count M] [-o FILE] INPUT...")
        .description("Writes the unitigs of the de Bruijn graph of DNA sequences, as FASTA.%n")
        .footer("", "Example: bcl contigs -n 4 -k 31 --min-count 2 -o unitigs.fa reads.fq.gz");
    return syntax
        .addPositional(Options.sequenceInputs())
        .addOption(
            Options.valued("K", "-k")
                .required(true)
                .description("The length of a k-mer: odd, and at most " + Kmer.MAX_K + ".")
                .build())
        .addOption(Options.minCount())
        .addOption(Options.output());
  }

  static ContigsOptions of(ParseResult arguments) {
    int k = (int) Commands.number(arguments, "-k", 1, Kmer.MAX_K);
    if (k % 2 == 0) {
      throw new ParameterException(
          arguments.commandSpec().commandLine(),
          "-k must be odd, so that no k-mer is its own reverse complement, but is " + k);
    }
    return new ContigsOptions(
        k,
        Commands.number(arguments, "--min-count", 0, Long.MAX_VALUE),
        arguments.matchedOptionValue("-o", Output.STANDARD),
        arguments.matchedPositionalValue(0, List.of()));
  }
}
