package io.bcl4j.launcher;

import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Picocli, set up to hand a program's arguments on exactly as they were typed. */
final class Parsers {
  private Parsers() {}

  static CommandLine of(CommandSpec spec) {
    spec.addPositional(
        PositionalParamSpec.builder()
            .index("0..*")
            .type(List.class)
            .auxiliaryTypes(String.class)
            .hidden(true)
            .build());
    spec.usageMessage().sortOptions(false).longOptionsMaxWidth(34).width(100);
    return new CommandLine(spec).setExpandAtFiles(false).setOverwrittenOptionsAllowed(true);
  }

  static ParseResult parse(CommandLine parser, List<String> arguments) throws UsageException {
    try {
      return parser.parseArgs(arguments.toArray(new String[0]));
    } catch (ParameterException e) {
      String advice = "See '" + parser.getCommandName() + " --help'.";
      if (e instanceof UnmatchedArgumentException unknown && !unknown.getSuggestions().isEmpty()) {
        advice = "Did you mean " + String.join(" or ", unknown.getSuggestions()) + "?";
      }
      throw new UsageException(e.getMessage() + ". " + advice);
    }
  }

  /** Returns the arguments that were not the launcher's own, in order. */
  static List<String> words(ParseResult parsed) {
    return parsed.matchedPositionalValue(0, List.of());
  }
}
