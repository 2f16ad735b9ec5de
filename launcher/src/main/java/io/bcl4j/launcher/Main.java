package io.bcl4j.launcher;

import io.bcl4j.core.rendezvous.HubServer;
import io.bcl4j.core.rendezvous.Version;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The {@code bcl} command. */
public final class Main {
  static final String BENCH = "bench";

  private Main() {}

  /** Exits with 0 for success, 2 for wrong usage or refused input, and else a failure's code. */
  public static void main(String[] arguments) throws InterruptedException {
    Thread.ofPlatform().daemon().start(HubServer::warmUp); // Beside the parsing of the arguments.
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
      case CompletionCommand.NAME -> CompletionCommand.run(rest);
      case BENCH -> throw new UsageException("the benchmarks run from bin/bcl in a checkout.");
      case "help" -> run(rest.isEmpty() ? List.of("--help") : List.of(rest.getFirst(), "--help"));
      case "-h", "--help" -> print(usage());
      case "-V", "--version" -> print("bcl4j " + Version.CURRENT + "\n");
      default -> throw new UsageException("'" + command + "' is no command. " + advice(command));
    };
  }

  private static int print(String text) {
    System.out.print(text);
    return 0;
  }

  private static Map<String, String> summaries() {
    Map<String, String> all = new LinkedHashMap<>();
    all.put(RunCommand.NAME, RunCommand.SUMMARY);
    Application.ALL.forEach(application -> all.put(application.name(), application.summary()));
    all.put(BENCH, "Measure bcl4j beside its peers, in a checkout.");
    all.put(DoctorCommand.NAME, DoctorCommand.SUMMARY);
    all.put(CompletionCommand.NAME, CompletionCommand.SUMMARY);
    return all;
  }

  private static String advice(String mistyped) {
    if (mistyped.endsWith(".java")) {
      return "Did you mean 'bcl run " + mistyped + "'?";
    }
    if (mistyped.matches("-[nbJ].*")) {
      return "Job options come after the command, as in 'bcl run -n 4'.";
    }
    List<String> known = new ArrayList<>(summaries().keySet());
    known.addAll(List.of("--help", "--version"));
    return Spelling.question(mistyped, known) + "See 'bcl --help'.";
  }

  private static String usage() {
    StringBuilder commands = new StringBuilder();
    summaries().forEach((name, summary) -> commands.append("  %-12s%s\n".formatted(name, summary)));
    return """
    Usage: bcl COMMAND [OPTIONS] [ARGUMENTS]

    Commands:
    %s
    'bcl COMMAND --help' describes a command, and 'bcl --version' shows the version.

    Example: bcl run -n 4 examples/quickstart/WordCount.java README.md
    """
        .formatted(commands);
  }
}
