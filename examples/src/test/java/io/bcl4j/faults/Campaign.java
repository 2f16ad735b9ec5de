package io.bcl4j.faults;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The main class of {@code scripts/test-faults}, which removes the runs' folders. */
@Command(name = "scripts/test-faults", showDefaultValues = true)
public final class Campaign implements Callable<Integer> {
  @Option(names = "--seed", description = "Chooses the faults, their victims and their moments.")
  long seed = 1;

  @Option(names = "--first", description = "The number of the first run of each series.")
  int first = 0;

  @Option(names = "--runs", description = "Runs of each series, instead of its usual number.")
  Optional<Integer> runs = Optional.empty();

  @Option(names = "--kills", description = "Skip the runs whose fault is not SIGKILL.")
  boolean onlyKills;

  @Option(names = "--network", hidden = true)
  String network = "";

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  boolean help;

  @Parameters(paramLabel = "SERIES", description = "The series to run.")
  List<Series> chosen = new ArrayList<>(List.of(Series.values()));

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new Campaign()).execute(arguments));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (chosen.contains(Series.CUTS) && network.isEmpty()) {
      System.err.println("The series cuts needs root. Without it, name the other series.");
      return 2;
    }
    int failed = 0;
    for (Series series : chosen) {
      failed += run(series);
    }
    return failed == 0 ? 0 : 1;
  }

  /** Returns how many runs failed. */
  private int run(Series series) throws IOException, InterruptedException {
    int count = runs.orElse(series.runs);
    int failed = 0;
    int skipped = 0;
    long slowest = 0;
    Map<String, Integer> kinds = new TreeMap<>();
    for (int run = first; run < first + count; run++) {
      Plan plan = series.plan(seed, run);
      if (onlyKills && plan.fault() != Plan.Fault.KILL) {
        skipped++;
        continue;
      }
      Verdict verdict = Trial.run(plan, Files.createTempDirectory("run"), network);
      slowest = Math.max(slowest, verdict.slowestMillis());
      kindsOf(plan, verdict).forEach(kind -> kinds.merge(kind, 1, Integer::sum));
      if (verdict.problems().isEmpty()) {
        String time = verdict.tookJoinTimeout() ? "join time-out" : verdict.slowestMillis() + " ms";
        System.out.printf("ok: %d, %s (%s)%n", run, plan, time);
      } else {
        failed++;
        System.out.printf("FAILED: %d, %s%n", run, plan);
        verdict.problems().forEach(problem -> System.out.println("  " + problem));
        System.out.printf(
            "  Repeat with: scripts/test-faults --seed %d --first %d --runs 1 %s%n%s",
            seed, run, series, verdict.evidence().indent(4));
      }
    }
    System.out.printf(
        "%s: %d runs, %d failed, slowest exception after %d ms, %s%n",
        series, count - skipped, failed, slowest, kinds);
    return failed;
  }

  private static List<String> kindsOf(Plan plan, Verdict verdict) {
    List<String> kinds = new ArrayList<>(List.of(Plan.label(plan.fault())));
    if (plan.launched()) {
      kinds.add("under bcl run");
    }
    if (plan.victim() == Plan.LAUNCHER) {
      kinds.add("of the launcher");
    }
    if (verdict.hitStartUp()) {
      kinds.add("in start-up");
    }
    if (verdict.tookJoinTimeout()) {
      kinds.add("ended by the join time-out");
    }
    return kinds;
  }
}
