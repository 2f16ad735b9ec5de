package io.bcl4j.examples.bfs;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.InputNames;
import io.bcl4j.examples.cli.Options;
import io.bcl4j.io.Output;
import java.io.IOException;
import java.util.OptionalLong;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** The command line of {@link BfsCommand}. */
record BfsOptions(OptionalLong source, boolean directed, String output, InputNames inputs) {
  static CommandSpec syntax() {
    CommandSpec syntax = CommandSpec.create().name("bcl bfs");
    syntax
        .usageMessage()
        .customSynopsis(
            "bcl bfs [job options] [--source V] [--directed] [-o FILE]",
            "               [--input-list FILE] EDGES...")
        .description("Writes VERTEX<TAB>DISTANCE for each vertex that the source reaches.%n")
        .footer("", "Example: bcl bfs -n 4 --source 0 -o distances.tsv roads.txt.gz");
    return syntax
        .addPositional(Options.inputs("EDGES", "Two vertex ids a line, plain or compressed."))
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
        .addOption(Options.output())
        .addOption(InputNames.option());
  }

  /** Collective. */
  static BfsOptions of(Team team, ParseResult arguments) throws IOException {
    return new BfsOptions(
        arguments.hasMatchedOption("--source")
            ? OptionalLong.of(arguments.matchedOptionValue("--source", 0L))
            : OptionalLong.empty(),
        arguments.matchedOptionValue("--directed", false),
        arguments.matchedOptionValue("-o", Output.STANDARD),
        InputNames.of(team, arguments));
  }
}
