package io.bcl4j.launcher;

import io.bcl4j.launcher.process.Program;
import io.bcl4j.launcher.rank.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** {@code bcl run}: a job of the user's own program. */
final class RunCommand {
  static final String NAME = "run";
  static final String SUMMARY = "Run a source file or a main class on several ranks.";

  private RunCommand() {}

  static int run(List<String> arguments) throws UsageException, IOException, InterruptedException {
    CommandLine parser = Parsers.of(Parsers.addWords(syntax())).setStopAtPositional(true);
    ParseResult parsed = Parsers.parse(parser, arguments);
    if (parsed.isUsageHelpRequested()) {
      parser.usage(System.out);
      return 0;
    }
    JobOptions options = JobOptions.of(parsed);
    List<String> words = Parsers.words(parsed);
    if (words.isEmpty()) {
      throw new UsageException("name a source file or a main class to run. See 'bcl run --help'.");
    }
    String target = words.getFirst();
    List<String> programArguments = words.subList(1, words.size());
    boolean isSource = target.endsWith(".java");
    List<String> classPath = new ArrayList<>(Installation.library());
    if (parsed.hasMatchedOption("-cp") || !isSource) {
      String fallback = System.getenv().getOrDefault("CLASSPATH", ".");
      classPath.addAll(Installation.expand(parsed.matchedOptionValue("-cp", fallback)));
    }
    List<String> jvmOptions = new ArrayList<>(options.jvmOptions());
    String mainClass;
    if (isSource) {
      SourceFile source = SourceFile.read(target);
      Path classes = scratchFolder();
      mainClass = source.compile(classPath, jvmOptions, classes);
      classPath.add(Installation.library().size(), classes.toString());
      jvmOptions.add("-D" + Scratch.PROPERTY + "=" + classes);
      jvmOptions.add("-D" + Scratch.OWNER + "=" + ProcessHandle.current().pid());
    } else {
      mainClass = className(target);
    }
    return Launch.run(
        new Program(mainClass, programArguments, classPath, jvmOptions, options.environment()),
        options);
  }

  private static Path scratchFolder() throws IOException {
    Path folder = Files.createTempDirectory("bcl-classes");
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> Scratch.deleteAfterHooks(folder.toFile())));
    return folder;
  }

  private static String className(String target) throws UsageException {
    if (target.endsWith(".jar") || target.endsWith(".class") || target.contains("/")) {
      throw new UsageException(
          target + " is neither a .java file nor the name of a class. Use: -cp PATH MainClass");
    }
    return target;
  }

  static CommandSpec syntax() {
    CommandSpec spec = JobOptions.addTo(CommandSpec.create().name("bcl run"));
    spec.addOption(
        OptionSpec.builder("-cp", "-classpath", "--class-path")
            .paramLabel("PATH")
            .type(String.class)
            .description("The program's folders and jars. bcl4j itself is always there.")
            .build());
    spec.usageMessage()
        .customSynopsis("bcl run [OPTIONS] (File.java | -cp PATH MainClass) [ARGUMENTS]")
        .description(SUMMARY, "All that follows the file or the class goes to the program.", "")
        .footer("", "Example: bcl run -n 4 examples/quickstart/WordCount.java README.md");
    return Parsers.addHelp(spec);
  }
}
