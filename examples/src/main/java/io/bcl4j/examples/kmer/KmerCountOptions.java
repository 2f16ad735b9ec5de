package io.bcl4j.examples.kmer;

import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.cli.Output;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParseResult;

/** The command line of {@link KmerCount}. */
record KmerCountOptions(
    int k,
    boolean canonical,
    long minCount,
    boolean histogram,
    String output,
    List<String> inputs) {

  /** Uses picocli's builders, which start quicker than its annotations. */
  static CommandSpec syntax() {
    CommandSpec syntax = CommandSpec.create().name("bcl kmer-count");
    syntax
        .usageMessage()
        .customSynopsis(
            "bcl kmer-count [job options] -k K [-C] [--min-count M] [--histo]",
            "                      [-o FILE] INPUT...")
        .description("Counts the k-mers of DNA sequences, and writes KMER<TAB>COUNT lines.%n");
    return syntax
        .addPositional(
            PositionalParamSpec.builder()
                .paramLabel("INPUT")
                .arity("1..*")
                .required(true)
                .type(List.class)
                .auxiliaryTypes(String.class)
                .description("FASTA or FASTQ, plain or gzip. - is standard input.")
                .build())
        .addOption(
            valued("K", "-k")
                .required(true)
                .description("The length of a k-mer, from 1 to " + Kmer.MAX_K + ".")
                .build())
        .addOption(
            OptionSpec.builder("-C", "--canonical")
                .description("Count a k-mer and its reverse complement as one.")
                .build())
        .addOption(
            valued("M", "--min-count")
                .defaultValue("1")
                .description("Leave out k-mers that occur fewer than M times.")
                .build())
        .addOption(
            OptionSpec.builder("--histo")
                .description("Write COUNT FREQUENCY lines instead, ascending.")
                .build())
        .addOption(
            valued("FILE", "-o", "--output")
                .description("Write to FILE, which appears when it is whole.")
                .build());
  }

  static KmerCountOptions of(ParseResult arguments) {
    return new KmerCountOptions(
        (int) Commands.number(arguments, "-k", 1, Kmer.MAX_K),
        arguments.matchedOptionValue("-C", false),
        Commands.number(arguments, "--min-count", 0, Long.MAX_VALUE),
        arguments.matchedOptionValue("--histo", false),
        arguments.matchedOptionValue("-o", Output.STANDARD),
        arguments.matchedPositionalValue(0, List.of()));
  }

  private static OptionSpec.Builder valued(String label, String... names) {
    return OptionSpec.builder(names).paramLabel(label).type(String.class);
  }
}
