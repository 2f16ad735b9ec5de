package io.bcl4j.launcher;

import io.bcl4j.core.internal.Backends;
import io.bcl4j.core.spi.BackendProvider;
import io.bcl4j.launcher.process.Policy;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/**
 * The options that every command which starts a job has.
 *
 * @param ranks 0 if the user names no number
 * @param backend empty if the user names none
 */
record JobOptions(
    int ranks, String backend, boolean check, List<String> jvmOptions, Policy policy) {
  private static final int MAX_RANKS = 1024;

  /**
   * Declared through picocli's builders: its annotations take longer to read than a JVM to start.
   */
  static CommandSpec addTo(CommandSpec command) {
    return command
        .addOption(
            option("-n", "--ranks", "RANKS", String.class)
                .description("Ranks to start (default: one for each core).")
                .build())
        .addOption(
            option("-b", "--backend", "NAME", String.class)
                .completionCandidates(DoctorCommand.KNOWN)
                .description("shm, ucx, mpi or mpj (default: shm on one host, ucx on several).")
                .build())
        .addOption(
            OptionSpec.builder("--check")
                .description("Check that ranks keep their promises and call the same collectives.")
                .build())
        .addOption(
            OptionSpec.builder("--stats")
                .description(
                    "At the end, show each rank's traffic and waiting, and each map's load.")
                .build())
        .addOption(
            OptionSpec.builder("--restarts")
                .paramLabel("N")
                .type(String.class)
                .description(
                    "Start a job that fails again, up to N times. It gets no standard input.")
                .build())
        .addOption(
            OptionSpec.builder("--grace")
                .paramLabel("SECONDS")
                .type(String.class)
                .description("The ranks' time to end when bcl gets SIGTERM or Ctrl-C (default: 1).")
                .build())
        .addOption(
            option("-J", "--jvm-option", "OPTION", List.class)
                .auxiliaryTypes(String.class)
                .description("An option for each rank's JVM, as in -J-Xmx4g. Repeatable.")
                .build());
  }

  private static OptionSpec.Builder option(
      String letter, String name, String label, Class<?> type) {
    return OptionSpec.builder(letter, name).paramLabel(label).type(type);
  }

  static JobOptions of(ParseResult parsed) throws UsageException {

    List<String> jvmOptions = parsed.matchedOptionValue("-J", List.of());
    for (String option : jvmOptions) {
      if (!option.startsWith("-") && !option.startsWith("@")) {
        throw new UsageException("-J needs a JVM option, as in -J-Xmx4g, but got '" + option + "'");
      }
    }
    if (parsed.hasMatchedOption("--stats")) {
      jvmOptions = Stream.concat(jvmOptions.stream(), Stream.of("-Dbcl.stats=1")).toList();
    }
    return new JobOptions(
        parsed.hasMatchedOption("-n") ? ranks(parsed.matchedOptionValue("-n", "")) : 0,
        parsed.matchedOptionValue("-b", System.getenv().getOrDefault("BCL_BACKEND", "")),
        parsed.hasMatchedOption("--check"),
        jvmOptions,
        new Policy(
            natural(parsed, "--restarts", 0),
            Duration.ofSeconds(natural(parsed, "--grace", Policy.DEFAULT.grace().toSeconds()))));
  }

  private static int natural(ParseResult parsed, String option, long otherwise)
      throws UsageException {
    String text = parsed.matchedOptionValue(option, Long.toString(otherwise));
    if (!text.matches("[0-9]{1,9}")) {
      throw new UsageException(option + " must be a whole number from 0, but is '" + text + "'");
    }
    return Integer.parseInt(text);
  }

  private static int ranks(String text) throws UsageException {
    int ranks;
    try {
      ranks = Integer.parseInt(text);
    } catch (NumberFormatException e) {
      ranks = 0;
    }
    if (ranks < 1 || ranks > MAX_RANKS) {
      throw new UsageException(
          "-n must be a number from 1 to "
              + MAX_RANKS
              + ", but is '"
              + text
              + "'"
              + (text.equals("p") ? ". Write -n for mpirun's -np." : ""));
    }
    return ranks;
  }

  int ranksOrCores() {
    return ranks > 0 ? ranks : Math.min(Runtime.getRuntime().availableProcessors(), MAX_RANKS);
  }

  Map<String, String> environment() {
    Map<String, String> environment = new HashMap<>();
    if (!backend.isEmpty()) {
      environment.put("BCL_BACKEND", backend);
    }
    if (check) {
      environment.put("BCL_CHECK", "1");
    }
    return environment;
  }

  /** Refuses a backend that the ranks will not find. It may be a third party's, from -cp. */
  void checkBackend(List<String> classPath) throws UsageException, IOException {
    if (backend.isEmpty() || backend.equals(Backends.DEFAULT)) {
      return;
    }
    URL[] urls = new URL[classPath.size()];
    for (int i = 0; i < urls.length; i++) {
      urls[i] = Path.of(classPath.get(i)).toUri().toURL();
    }
    Set<String> names = new TreeSet<>();
    try (URLClassLoader loader = new URLClassLoader(urls)) {
      for (BackendProvider provider : ServiceLoader.load(BackendProvider.class, loader)) {
        names.add(provider.name());
      }
    }
    if (!names.contains(backend)) {
      throw new UsageException(
          "there is no backend '" + backend + "'. Choose from: " + String.join(", ", names));
    }
  }
}
