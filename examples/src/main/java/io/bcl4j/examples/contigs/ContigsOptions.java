package io.bcl4j.examples.contigs;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.cli.InputNames;
import io.bcl4j.examples.cli.Options;
import io.bcl4j.examples.kmer.Kmer;
import io.bcl4j.io.Output;
import java.io.IOException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** The command line of {@link Contigs}. */
record ContigsOptions(
    int k, boolean rna, long minCount, boolean gfa, String output, InputNames inputs) {
  static final String NAME = "bcl contigs";

  static CommandSpec syntax() {
    CommandSpec syntax = CommandSpec.create().name(NAME);
    syntax
        .usageMessage()
        .customSynopsis(
            "bcl contigs [job options] -k K [--rna] [--min-count M] [--gfa]",
            "                   [-o FILE] [--input-list FILE] INPUT...")
        .description("Writes the unitigs of the de Bruijn graph of DNA sequences, as FASTA.%n")
        .footer("", "Example: bcl contigs -n 4 -k 31 --min-count 2 -o unitigs.fa reads.fq.gz");
    return syntax
        .addPositional(Options.sequenceInputs())
        .addOption(
            Options.valued("K", "-k")
                .required(true)
                .description("The length of a k-mer: odd, and at most " + Kmer.MAX_K + ".")
                .build())
        .addOption(Options.rna())
        .addOption(Options.minCount())
        .addOption(
            OptionSpec.builder("--gfa")
                .description("Write GFA 1, with links and mean counts.")
                .build())
        .addOption(Options.output())
        .addOption(InputNames.option());
  }

  /** Collective. */
  static ContigsOptions of(Team team, ParseResult arguments) throws IOException {
    int k = (int) Commands.number(arguments, "-k", 1, Kmer.MAX_K);
    if (k % 2 == 0) {
      throw new ParameterException(
          arguments.commandSpec().commandLine(),
          "-k must be odd, so that no k-mer is its own reverse complement, but is " + k);
    }
    return new ContigsOptions(
        k,
        arguments.matchedOptionValue("--rna", false),
        Commands.number(arguments, "--min-count", 0, Long.MAX_VALUE),
        arguments.matchedOptionValue("--gfa", false),
        arguments.matchedOptionValue("-o", Output.STANDARD),
        InputNames.of(team, arguments));
  }
}
