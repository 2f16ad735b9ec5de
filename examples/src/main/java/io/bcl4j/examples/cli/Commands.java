package io.bcl4j.examples.cli;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.io.Output;
import java.io.IOException;
import java.io.PrintStream;
import java.util.Objects;
import java.util.function.ToIntFunction;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/**
 * Runs a command on every rank, and lets rank 0 speak for all. The launcher has taken the job
 * options out of the arguments.
 */
public final class Commands {
  /** The work of a command. */
  @FunctionalInterface
  public interface Body {
    /**
     * Collective. Does what the arguments ask for.
     *
     * @throws IOException on all ranks, to refuse an input or the name of the output
     */
    void run(ParseResult arguments) throws CommandException, IOException;
  }

  /** What a shell reports for a command whose reader has left, as in {@code | head}. */
  private static final int BROKEN_PIPE = 141;

  private Commands() {}

  /** Joins the job, runs a command, leaves the job, and exits with the command's code. */
  public static void runAndExit(ToIntFunction<Team> command) {
    int exitCode;
    try (Bcl bcl = Bcl.init()) {
      exitCode = command.applyAsInt(bcl);
    }
    System.exit(exitCode);
  }

  /** Collective. Parses the arguments, runs the body, and returns the exit code. */
  public static int run(Team team, CommandSpec syntax, String[] arguments, Body body) {
    syntax.addOption(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Show this text.").build());
    syntax.usageMessage().sortOptions(false);
    CommandLine parser = new CommandLine(syntax).setExpandAtFiles(false);
    try {
      ParseResult parsed = parser.parseArgs(arguments);
      if (parsed.isUsageHelpRequested()) {
        say(team, System.out, parser.getUsageMessage().stripTrailing());
      } else {
        body.run(parsed);
      }
      return 0;
    } catch (ParameterException e) {
      say(
          team,
          System.err,
          "%1$s: %2$s%nSee '%1$s --help'.".formatted(syntax.name(), e.getMessage()));
      return CommandException.REFUSED;
    } catch (CommandException | IOException e) {
      String message = Objects.requireNonNullElse(e.getMessage(), "");
      if (!message.isEmpty()) {
        say(team, System.err, syntax.name() + ": " + printable(message));
      }
      return e instanceof CommandException failure ? failure.exitCode() : CommandException.REFUSED;
    }
  }

  /** Collective. Finishes a command's output. */
  public static void commit(Output output) throws CommandException {
    try {
      output.commit();
    } catch (IOException e) {
      String message = String.valueOf(e.getMessage());
      throw message.endsWith(": Broken pipe")
          ? new CommandException(BROKEN_PIPE, "")
          : new CommandException(CommandException.FAILED, message);
    }
  }

  /** Returns the value of a text option as a number, or refuses it as wrong usage. */
  public static long number(ParseResult arguments, String option, long min, long max) {
    CommandSpec syntax = arguments.commandSpec();
    String text = syntax.findOption(option).getValue();
    long number = text.matches("\\d{1,18}") ? Long.parseLong(text) : -1;
    if (number < min || number > max) {
      String range = max == Long.MAX_VALUE ? min + " up" : min + " to " + max;
      throw new ParameterException(
          syntax.commandLine(),
          option + " must be a number from " + range + ", but is '" + text + "'");
    }
    return number;
  }

  /** Has rank 0 print a command's warning. */
  public static void warn(Team team, String command, String text) {
    say(team, System.err, command + ": warning: " + printable(text));
  }

  private static String printable(String text) {
    return text.replaceAll("\\p{Cc}", "?");
  }

  private static void say(Team team, PrintStream stream, String text) {
    if (team.rank() == 0) {
      stream.println(text);
    }
  }
}
