package io.bcl4j.examples.numeric;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.cli.Options;
import java.io.PrintStream;
import java.util.Locale;
import java.util.function.DoubleSupplier;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** {@code bcl nas}. */
public final class NasCommand {
  /** A class of problems, with the results that the NAS Parallel Benchmarks publish for it. */
  private enum Size {
    S(1_400, 7, 10, 8.5971775078648, 32, 0.5307707005734e-4),
    W(7_000, 8, 12, 10.362595087124, 128, 0.6467329375339e-5),
    A(14_000, 11, 20, 17.130235054029, 256, 0.2433365309069e-5);

    final int rows;
    final int entriesPerVector;
    final double shift;
    final double zeta;
    final int side;
    final double norm;

    Size(int rows, int entriesPerVector, double shift, double zeta, int side, double norm) {
      this.rows = rows;
      this.entriesPerVector = entriesPerVector;
      this.shift = shift;
      this.zeta = zeta;
      this.side = side;
      this.norm = norm;
    }
  }

  private NasCommand() {}

  /** Runs one rank of the job. */
  public static void main(String[] arguments) {
    Commands.runAndExit(team -> run(team, System.out, arguments));
  }

  /** Returns the command line, which the launcher checks and describes. */
  public static CommandSpec syntax() {
    CommandSpec syntax = CommandSpec.create().name("bcl nas");
    syntax
        .usageMessage()
        .customSynopsis("bcl nas [job options] (cg | mg) --class S|W|A")
        .description("Runs a kernel of the NAS Parallel Benchmarks, and checks its result.%n")
        .footer("", "Example: bcl nas -n 4 mg --class W");
    return syntax
        .addPositional(
            PositionalParamSpec.builder()
                .paramLabel("KERNEL")
                .index("0")
                .required(true)
                .type(String.class)
                .description("cg (conjugate gradient) or mg (multigrid).")
                .build())
        .addOption(
            Options.valued("C", "--class")
                .defaultValue("S")
                .description("S, W or A, from small to large. Default: S.")
                .build());
  }

  static int run(Team team, PrintStream out, String... arguments) {
    return Commands.run(team, syntax(), arguments, parsed -> run(team, out, parsed));
  }

  private static void run(Team team, PrintStream out, ParseResult parsed) throws CommandException {
    String kernel = parsed.matchedPositionalValue(0, "").toLowerCase(Locale.ROOT);
    String name = parsed.matchedOptionValue("--class", "S").toUpperCase(Locale.ROOT);
    if (!kernel.matches("cg|mg") || !name.matches("[SWA]")) {
      throw new ParameterException(
          parsed.commandSpec().commandLine(), "the kernel is cg or mg, and --class is S, W or A");
    }
    Size size = Size.valueOf(name);
    boolean cg = kernel.equals("cg");
    DoubleSupplier work =
        cg
            ? new ConjugateGradient(team, size.rows, size.entriesPerVector, size.shift)::run
            : new Multigrid(team, size.side)::run;
    long start = System.nanoTime();
    double result = work.getAsDouble();
    double seconds = (System.nanoTime() - start) / 1e9;
    double published = cg ? size.zeta : size.norm;
    boolean verified = Math.abs(result / published - 1) <= (cg ? 1e-10 : 1e-8);
    if (team.rank() == 0) {
      out.printf(
          Locale.ROOT,
          "kernel: %s%nclass: %s%nranks: %d%nseconds: %.3f%nresult: %s%npublished: %s%nverified: %s%n",
          kernel,
          size,
          team.size(),
          seconds,
          result,
          published,
          verified);
    }
    if (!verified) {
      throw new CommandException(CommandException.FAILED, "the result is not the published one");
    }
  }
}
