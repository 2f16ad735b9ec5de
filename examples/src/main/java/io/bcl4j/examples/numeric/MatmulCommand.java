package io.bcl4j.examples.numeric;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.cli.Options;
import io.bcl4j.io.Output;
import io.bcl4j.numeric.DDenseMatrix;
import io.bcl4j.numeric.DMatrix;
import io.bcl4j.numeric.DSparseMatrix;
import io.bcl4j.numeric.Matrices;
import io.bcl4j.numeric.MatrixFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParseResult;

/** {@code bcl matmul}. */
public final class MatmulCommand {
  private MatmulCommand() {}

  /** Runs one rank of the job. */
  public static void main(String[] arguments) {
    Commands.runAndExit(team -> run(team, arguments));
  }

  /** Returns the command line, which the launcher checks and describes. */
  public static CommandSpec syntax() {
    CommandSpec syntax = CommandSpec.create().name("bcl matmul");
    syntax
        .usageMessage()
        .customSynopsis("bcl matmul [job options] -o FILE A B")
        .description(
            "Multiplies two matrices. The product has coordinates if both have, and is else an array.%n")
        .footer("", "Example: bcl matmul -n 4 -o C.mtx A.mtx B.mtx.gz");
    for (String factor : List.of("A", "B")) {
      syntax.addPositional(
          PositionalParamSpec.builder()
              .paramLabel(factor)
              .index("" + syntax.positionalParameters().size())
              .required(true)
              .type(String.class)
              .description("A Matrix Market file, plain or compressed.")
              .build());
    }
    return syntax.addOption(Options.output().toBuilder().required(true).build());
  }

  static int run(Team team, String... arguments) {
    return Commands.run(team, syntax(), arguments, parsed -> multiply(team, parsed));
  }

  private static void multiply(Team team, ParseResult parsed) throws IOException, CommandException {
    List<String> inputs =
        List.of(parsed.matchedPositionalValue(0, ""), parsed.matchedPositionalValue(1, ""));
    String output = parsed.matchedOptionValue("-o", "");
    if (output.equals("-") || inputs.contains("-")) {
      throw new IOException("it takes files and pipes by their names, and not '-'");
    }
    Output.open(team, output, inputs).close(); // A bad name is refused before the work.
    DMatrix product;
    try {
      DMatrix a = MatrixFiles.read(team, Path.of(inputs.getFirst()));
      product =
          multiply(
              a,
              inputs.getFirst().equals(inputs.getLast())
                  ? a
                  : MatrixFiles.read(team, Path.of(inputs.getLast())));
    } catch (UncheckedIOException | IllegalArgumentException e) {
      throw new IOException(e.getMessage(), e);
    }
    try {
      MatrixFiles.write(product, Path.of(output));
    } catch (UncheckedIOException e) {
      throw new CommandException(CommandException.FAILED, String.valueOf(e.getMessage()));
    }
  }

  private static DMatrix multiply(DMatrix a, DMatrix b) throws IOException {
    if (a.columns() != b.rows()) {
      throw new IOException("A has " + a.columns() + " columns, but B has " + b.rows() + " rows");
    }
    return switch (b) {
      case DDenseMatrix dense -> Matrices.multiply(a, dense);
      case DSparseMatrix sparse when a instanceof DSparseMatrix left ->
          Matrices.multiply(left, sparse);
      case DSparseMatrix sparse ->
          Matrices.multiply(sparse.transpose(), ((DDenseMatrix) a).transpose()).transpose();
    };
  }
}
