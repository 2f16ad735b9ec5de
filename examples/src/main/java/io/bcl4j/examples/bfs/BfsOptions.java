package io.bcl4j.examples.bfs;

import io.bcl4j.examples.cli.Output;
import java.util.List;
import java.util.OptionalLong;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParseResult;

/** The command line of {@link BfsCommand}. */
record BfsOptions(OptionalLong source, boolean directed, String output, List<String> inputs) {
  static CommandSpec syntax() {
    CommandSpec syntax = CommandSpec.create().name("bcl bfs");
    syntax
        .usageMessage()
        .customSynopsis("bcl bfs [job options] [--source V] [--directed] [-o FILE] EDGES...")
        .description("Writes VERTEX<TAB>DISTANCE for each vertex that the source reaches.%n");
    return syntax
        .addPositional(
            PositionalParamSpec.builder()
                .paramLabel("EDGES")
                .arity("1..*")
                .required(true)
                .type(List.class)
                .auxiliaryTypes(String.class)
                .description("Two vertex ids a line, plain or gzip. - is standard input.")
                .build())
        .addOption(
            OptionSpec.builder("--source")
                .paramLabel("V")
                .type(long.class)
                .description("Where to start. Default: the first vertex of the first edge.")
                .build())
        .addOption(
            OptionSpec.builder("--directed")
                .description("Follow an edge only from its first vertex to its second.")
                .build())
        .addOption(
            OptionSpec.builder("-o", "--output")
                .paramLabel("FILE")
                .type(String.class)
                .description("Write to FILE, which appears when it is whole.")
                .build());
  }

  static BfsOptions of(ParseResult arguments) {
    return new BfsOptions(
        arguments.hasMatchedOption("--source")
            ? OptionalLong.of(arguments.matchedOptionValue("--source", 0L))
            : OptionalLong.empty(),
        arguments.matchedOptionValue("--directed", false),
        arguments.matchedOptionValue("-o", Output.STANDARD),
        arguments.matchedPositionalValue(0, List.of()));
  }
}
