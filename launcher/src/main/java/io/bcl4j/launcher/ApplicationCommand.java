package io.bcl4j.launcher;

import io.bcl4j.launcher.process.Program;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/** Runs an {@link Application}. */
final class ApplicationCommand {
  /** A command line, divided between the launcher and the application. */
  record Arguments(JobOptions job, List<String> own) {}

  private ApplicationCommand() {}

  static int run(Application application, List<String> words)
      throws UsageException, IOException, InterruptedException {
    if (Parsers.showsHelp(application.syntax(), words)) {
      return 0;
    }
    Arguments arguments = split(application.name(), words);
    JobOptions job = arguments.job();
    List<String> classPath = new ArrayList<>(Installation.library());
    classPath.addAll(Installation.tools());
    Program program =
        new Program(
            application.mainClass(),
            arguments.own(),
            classPath,
            job.jvmOptions(),
            job.environment());
    return Launch.run(program, job);
  }

  /** Takes the job options out, wherever they stand before {@code --}. */
  static Arguments split(String name, List<String> words) throws UsageException {
    int end = words.contains("--") ? words.indexOf("--") : words.size();
    ParseResult parsed = Parsers.parse(parser(name), words.subList(0, end));
    List<String> own = new ArrayList<>(Parsers.words(parsed));
    own.addAll(words.subList(end, words.size()));
    return new Arguments(JobOptions.of(parsed), own);
  }

  private static CommandLine parser(String name) {
    CommandSpec spec = JobOptions.addTo(CommandSpec.create().name("bcl " + name));
    return Parsers.of(Parsers.addWords(spec)).setUnmatchedOptionsArePositionalParams(true);
  }
}
