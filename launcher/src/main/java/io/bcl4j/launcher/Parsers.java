package io.bcl4j.launcher;

import java.util.List;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Picocli, set up to hand a program's arguments on exactly as they were typed. */
final class Parsers {
  private Parsers() {}

  static CommandSpec addHelp(CommandSpec spec) {
    return spec.addOption(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Show this help.").build());
  }

  /** Makes a command take any further arguments, as {@link #words}. */
  static CommandSpec addWords(CommandSpec spec) {
    return spec.addPositional(
        PositionalParamSpec.builder()
            .index("0..*")
            .type(List.class)
            .auxiliaryTypes(String.class)
            .hidden(true)
            .build());
  }

  static CommandLine of(CommandSpec spec) {
    spec.usageMessage().sortOptions(false).longOptionsMaxWidth(34).width(100);
    return new CommandLine(spec).setExpandAtFiles(false).setOverwrittenOptionsAllowed(true);
  }

  static ParseResult parse(CommandLine parser, List<String> arguments) throws UsageException {
    try {
      return parser.parseArgs(arguments.toArray(new String[0]));
    } catch (ParameterException e) {
      throw new UsageException(describe(e) + "See '" + parser.getCommandName() + " --help'.");
    }
  }

  private static String describe(ParameterException mistake) {
    if (!(mistake instanceof UnmatchedArgumentException unknown)
        || unknown.getUnmatched().isEmpty()) {
      return mistake.getMessage() + ". ";
    }
    String word = unknown.getUnmatched().getFirst();
    if (!word.startsWith("-")) {
      return "the argument '" + word + "' is one too many. ";
    }
    Set<String> known = mistake.getCommandLine().getCommandSpec().optionsMap().keySet();
    String guess =
        word.matches("-[XD].+") && known.contains("-J")
            ? "Did you mean -J" + word + "? "
            : Spelling.question(word.split("=", 2)[0], known);
    return "there is no option '" + word + "'. " + guess;
  }

  /** Checks the arguments, and prints the help if they ask for it. Returns whether they do. */
  static boolean showsHelp(CommandSpec syntax, List<String> arguments) throws UsageException {
    CommandLine parser = of(syntax);
    return CommandLine.printHelpIfRequested(parse(parser, arguments));
  }

  /** Returns the arguments that were not the launcher's own, in order. */
  static List<String> words(ParseResult parsed) {
    return parsed.matchedPositionalValue(0, List.of());
  }
}
