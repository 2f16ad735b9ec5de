package io.bcl4j.examples.kmer;

import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.cli.Options;
import io.bcl4j.examples.cli.Output;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** The command line of {@link KmerCount}. */
record KmerCountOptions(
    int k,
    boolean canonical,
    long minCount,
    boolean bloom,
    boolean histogram,
    String output,
    List<String> inputs) {

  static CommandSpec syntax() {
    CommandSpec syntax = CommandSpec.create().name("bcl kmer-count");
    syntax
        .usageMessage()
        .customSynopsis(
            "bcl kmer-count [job options] -k K [-C] [--min-count M] [--bloom]",
            "                      [--histo] [-o FILE] INPUT...")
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
        .addOption(Options.minCount())
        .addOption(
            OptionSpec.builder("--bloom")
                .description(
                    "Use less memory, by keeping k-mers that occur once out of the map. The result is the same. Needs files, not pipes.")
                .build())
        .addOption(
            OptionSpec.builder("--histo")
                .description("Write COUNT FREQUENCY lines instead, ascending.")
                .build())
        .addOption(Options.output());
  }

  static KmerCountOptions of(ParseResult arguments) {
    return new KmerCountOptions(
        (int) Commands.number(arguments, "-k", 1, Kmer.MAX_K),
        arguments.matchedOptionValue("-C", false),
        Commands.number(arguments, "--min-count", 0, Long.MAX_VALUE),
        arguments.matchedOptionValue("--bloom", false),
        arguments.matchedOptionValue("--histo", false),
        arguments.matchedOptionValue("-o", Output.STANDARD),
        arguments.matchedPositionalValue(0, List.of()));
  }
}
