package io.bcl4j.examples.kmer;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.cli.InputNames;
import io.bcl4j.examples.cli.Options;
import io.bcl4j.io.Output;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** The command line of {@link KmerCount}. */
record KmerCountOptions(
    int k,
    boolean canonical,
    boolean rna,
    long minCount,
    long maxCount,
    boolean bloom,
    boolean histogram,
    Optional<String> save,
    String output,
    InputNames inputs) {

  static final String NAME = "bcl kmer-count";

  static CommandSpec syntax() {
    CommandSpec syntax = CommandSpec.create().name(NAME);
    syntax
        .usageMessage()
        .customSynopsis(
            "bcl kmer-count [job options] -k K [-C] [--rna] [--min-count M]",
            "                      [--max-count M] [--bloom] [--histo] [--save FILE]",
            "                      [-o FILE] [--input-list FILE] INPUT...")
        .description("Counts the k-mers of DNA sequences, and writes KMER<TAB>COUNT lines.%n")
        .footer("", "Example: bcl kmer-count -n 4 -k 21 -C -o counts.tsv reads.fq.gz");
    return syntax
        .addPositional(Options.sequenceInputs())
        .addOption(
            Options.valued("K", "-k")
                .required(true)
                .description("The length of a k-mer, from 1 to " + Kmer.MAX_K + ".")
                .build())
        .addOption(
            OptionSpec.builder("-C", "--canonical")
                .description("Count a k-mer and its reverse complement as one.")
                .build())
        .addOption(Options.rna())
        .addOption(Options.minCount())
        .addOption(
            Options.valued("M", "--max-count")
                .description("Leave out k-mers that occur more than M times.")
                .build())
        .addOption(
            OptionSpec.builder("--bloom")
                .description(
                    "Use less memory, by keeping k-mers that occur once in a filter. The result is the same. Needs files, not pipes.")
                .build())
        .addOption(
            OptionSpec.builder("--histo")
                .description("Write COUNT FREQUENCY lines instead, ascending.")
                .build())
        .addOption(
            Options.valued("FILE", "--save")
                .description("Also save the counts as a map's checkpoint.")
                .build())
        .addOption(Options.output())
        .addOption(InputNames.option());
  }

  /** Collective. */
  static KmerCountOptions of(Team team, ParseResult arguments) throws IOException {
    long minCount = Commands.number(arguments, "--min-count", 0, Long.MAX_VALUE);
    Optional<String> save =
        Optional.ofNullable(arguments.commandSpec().findOption("--save").getValue());
    String output = arguments.matchedOptionValue("-o", Output.STANDARD);
    if (save.isPresent() && List.of(Output.STANDARD, output).contains(save.get())) {
      throw new ParameterException(
          arguments.commandSpec().commandLine(), "--save needs a file of its own");
    }
    return new KmerCountOptions(
        (int) Commands.number(arguments, "-k", 1, Kmer.MAX_K),
        arguments.matchedOptionValue("-C", false),
        arguments.matchedOptionValue("--rna", false),
        minCount,
        arguments.hasMatchedOption("--max-count")
            ? Commands.number(arguments, "--max-count", minCount, Long.MAX_VALUE)
            : Long.MAX_VALUE,
        arguments.matchedOptionValue("--bloom", false),
        arguments.matchedOptionValue("--histo", false),
        save,
        output,
        InputNames.of(team, arguments));
  }
}
