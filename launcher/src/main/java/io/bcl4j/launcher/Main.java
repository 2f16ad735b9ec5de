package io.bcl4j.launcher;

import io.bcl4j.core.rendezvous.Version;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.util.List;

/** The {@code bcl} command. */
public final class Main {
  private Main() {}

  /** Exits with 0 for success, 2 for wrong usage or refused input, and else a failure's code. */
  public static void main(String[] arguments) throws InterruptedException {
    int exitCode;
    try {
      exitCode = run(List.of(arguments));
    } catch (UsageException | InvalidPathException e) {
      System.err.println("bcl: " + e.getMessage());
      exitCode = 2;
    } catch (IOException e) {
      System.err.println("bcl: cannot start the job: " + e);
      exitCode = 1;
    }
    System.exit(exitCode);
  }

  private static int run(List<String> arguments)
      throws UsageException, IOException, InterruptedException {
    if (arguments.isEmpty()) {
      System.err.print(usage());
      return 2;
    }
    String command = arguments.getFirst();
    List<String> rest = arguments.subList(1, arguments.size());
    for (Application application : Application.ALL) {
      if (application.name().equals(command)) {
        return ApplicationCommand.run(application, rest);
      }
    }
    return switch (command) {
      case RunCommand.NAME -> RunCommand.run(rest);
      case DoctorCommand.NAME -> DoctorCommand.run(rest);
      case "bench" -> throw new UsageException("the benchmarks run from bin/bcl in a checkout.");
      case "help" -> run(rest.isEmpty() ? List.of("--help") : List.of(rest.getFirst(), "--help"));
      case "-h", "--help" -> print(usage());
      case "-V", "--version" -> print("bcl4j " + Version.CURRENT + "\n");
      default -> throw new UsageException("'" + command + "' is no command.\n" + usage().strip());
    };
  }

  private static int print(String text) {
    System.out.print(text);
    return 0;
  }

  private static String usage() {
    String row = "  %-12s%s\n";
    StringBuilder commands = new StringBuilder(row.formatted(RunCommand.NAME, RunCommand.SUMMARY));
    for (Application application : Application.ALL) {
      commands.append(row.formatted(application.name(), application.summary()));
    }
    commands.append(row.formatted("bench", "Measure bcl4j beside its peers, in a checkout."));
    commands.append(row.formatted(DoctorCommand.NAME, DoctorCommand.SUMMARY));
    return """
    Usage: bcl COMMAND [OPTIONS] [ARGUMENTS]

    Commands:
    %s
    'bcl COMMAND --help' describes a command, and 'bcl --version' shows the version.
    """
        .formatted(commands);
  }
}
