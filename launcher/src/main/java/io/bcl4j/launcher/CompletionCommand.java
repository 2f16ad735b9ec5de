package io.bcl4j.launcher;

import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** {@code bcl completion}. */
final class CompletionCommand {
  static final String NAME = "completion";
  static final String SUMMARY = "Print a script with which bash or zsh completes bcl's arguments.";

  private CompletionCommand() {}

  static CommandSpec syntax() {
    CommandSpec spec = CommandSpec.create().name("bcl " + NAME);
    spec.usageMessage().description(SUMMARY, "").footer("", "Example: source <(bcl completion)");
    return Parsers.addHelp(spec);
  }

  static int run(List<String> arguments) throws UsageException {
    if (!Parsers.showsHelp(syntax(), arguments)) {
      CommandSpec bcl = CommandSpec.create().name("bcl").mixinStandardHelpOptions(true);
      add(bcl, RunCommand.NAME, RunCommand.syntax());
      for (Application application : Application.ALL) {
        add(bcl, application.name(), application.syntax());
      }
      add(bcl, Main.BENCH, Parsers.addHelp(CommandSpec.create()));
      add(bcl, DoctorCommand.NAME, DoctorCommand.syntax());
      add(bcl, NAME, syntax());
      System.out.print(AutoComplete.bash("bcl", new CommandLine(bcl)));
    }
    return 0;
  }

  private static void add(CommandSpec parent, String name, CommandSpec command) {
    parent.addSubcommand(name, command.name(name));
  }
}
