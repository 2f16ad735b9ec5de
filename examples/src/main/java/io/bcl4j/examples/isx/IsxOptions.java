package io.bcl4j.examples.isx;

import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.cli.Options;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/** The command line of {@link IsxCommand}. */
record IsxOptions(int keysPerRank) {
  /** With {@link Keys#room} on top, this still fits an array. */
  private static final int MOST_KEYS = 2_000_000_000;

  static CommandSpec syntax() {
    CommandSpec syntax = CommandSpec.create().name("bcl isx");
    syntax
        .usageMessage()
        .customSynopsis("bcl isx [job options] [--keys-per-rank N]")
        .description("Sorts random keys in [0, 2^28) over all ranks, and verifies the result.%n")
        .footer("", "Example: bcl isx -n 2 --keys-per-rank 1000000");
    return syntax.addOption(
        Options.valued("N", "--keys-per-rank")
            .defaultValue(String.valueOf(1 << 24))
            .description("The keys that each rank starts with. Default: 2^24.")
            .build());
  }

  static IsxOptions of(ParseResult arguments) {
    return new IsxOptions((int) Commands.number(arguments, "--keys-per-rank", 0, MOST_KEYS));
  }
}
