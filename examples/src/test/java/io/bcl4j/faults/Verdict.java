package io.bcl4j.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.bcl4j.faults.Journal.Entry;
import io.bcl4j.faults.Journal.Event;
import io.bcl4j.faults.Plan.Fault;
import io.bcl4j.faults.Plan.Stage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Holds what a run has left against the promises. */
final class Verdict {
  private static final long LIMIT_MILLIS = 5_000;

  /**
   * Without a launcher, a rank that dies before it has met the hub looks like one that is late. So
   * does rank 0 to a rank that has not reached it yet. Only the join time-out can end those waits.
   */
  private static final Pattern NEVER_MET =
      Pattern.compile("did not join the job within|rank 0 of \\d+ did not answer");

  private final Plan plan;
  private final Path folder;
  private final List<String> problems = new ArrayList<>();
  private long slowestMillis;
  private boolean tookJoinTimeout;

  Verdict(Plan plan, Path folder) {
    this.plan = plan;
    this.folder = folder;
  }

  List<String> problems() {
    return problems;
  }

  /** Returns the longest time from the fault to an exception, join time-outs aside. */
  long slowestMillis() {
    return slowestMillis;
  }

  boolean tookJoinTimeout() {
    return tookJoinTimeout;
  }

  /** Returns whether the fault came before all ranks had returned from {@code Bcl.init()}. */
  boolean hitStartUp() {
    return !IntStream.range(0, Plan.RANKS).allMatch(r -> Journal.of(folder, r).has(Event.JOINED));
  }

  void complain(String problem) {
    problems.add(problem);
  }

  /** Judges a job whose processes have all ended. */
  void judge(Job job, long struckNanos) throws IOException {
    if (plan.fault() == Fault.PAUSE) {
      judgeSuccess(job);
    } else {
      for (int rank = 0; rank < Plan.RANKS; rank++) {
        if (rank != plan.victim() || plan.fault() == Fault.CUT) {
          judgeSurvivor(rank, struckNanos);
        }
      }
      if (plan.launched() && plan.victim() != Plan.LAUNCHER) {
        judgeLauncher(job);
      }
    }
    job.filesLeft().forEach(file -> complain("LEFTOVER: " + file));
    job.segmentsLeft().forEach(id -> complain("LEFTOVER: the System V segment " + id));
  }

  private void judgeSuccess(Job job) throws IOException {
    for (int rank = 0; rank < Plan.RANKS; rank++) {
      if (!Journal.of(folder, rank).has(Event.FINISHED)) {
        complain("rank " + rank + " did not finish");
      }
    }
    for (var exit : job.exitCodes().entrySet()) {
      if (exit.getValue() != 0 || Files.size(job.output(exit.getKey())) > 0) {
        complain("a process printed something or failed; its exit code is " + exit.getValue());
      }
    }
  }

  private void judgeSurvivor(int rank, long struckNanos) {
    Journal journal = Journal.of(folder, rank);
    Optional<Entry> failure =
        journal.find(Event.FAILED).or(() -> journal.find(Event.HANDLER_THREW));
    if (failure.isEmpty()) {
      // A rank whose launcher is gone does not start the program.
      if (plan.victim() != Plan.LAUNCHER || journal.has(Event.JOINING)) {
        complain("rank " + rank + " was not told of the failure");
      }
      return;
    }
    String text = failure.get().text();
    // A rank that is cut off cannot tell which side of the cut is at fault.
    if (rank != plan.victim() && !blamesVictim(text)) {
      complain("rank " + rank + " blames another: " + text);
    }
    long millis = (failure.get().nanos() - struckNanos) / 1_000_000;
    long limit = LIMIT_MILLIS;
    if (!plan.launched() && plan.stage() != Stage.WORK && NEVER_MET.matcher(text).find()) {
      tookJoinTimeout = true;
      limit += Job.JOIN_SECONDS * 1_000 + millisToLastInit(struckNanos);
    } else {
      slowestMillis = Math.max(slowestMillis, millis);
    }
    if (millis < 0 || millis > limit) {
      complain("rank " + rank + " got its exception after " + millis + " ms: " + text);
    }
  }

  /** The join time-out cannot begin while the survivors' JVMs are still booting. */
  private long millisToLastInit(long fromNanos) {
    return IntStream.range(0, Plan.RANKS)
        .mapToObj(rank -> Journal.of(folder, rank).find(Event.JOINING))
        .flatMap(Optional::stream)
        .mapToLong(joining -> (joining.nanos() - fromNanos) / 1_000_000)
        .reduce(0, Math::max);
  }

  private void judgeLauncher(Job job) throws IOException {
    if (job.exitCodes().get(Plan.LAUNCHER) == 0) {
      complain("the launcher exited with 0");
    }
    List<String> lines = Files.readAllLines(job.output(Plan.LAUNCHER), ISO_8859_1);
    if (lines.stream().noneMatch(line -> line.startsWith("bcl: ") && namesVictim(line))) {
      complain("the launcher did not name the victim");
    }
  }

  private boolean blamesVictim(String failure) {
    return (failure.startsWith(plan.victim() + " ") && namesVictim(failure))
        || (plan.fault() == Fault.THROW && failure.startsWith(handlerFailure()));
  }

  private String handlerFailure() {
    return "rank " + plan.victim() + " failed in handling";
  }

  private boolean namesVictim(String message) {
    return plan.victim() == Plan.LAUNCHER
        ? message.contains("launcher")
        : message.contains("rank " + plan.victim() + " of ") || message.contains(handlerFailure());
  }

  /** Returns the journals and the output of all processes. */
  String evidence() throws IOException {
    StringBuilder text = new StringBuilder();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        text.append("--- ").append(file.getFileName()).append('\n');
        Files.readAllLines(file, ISO_8859_1).stream()
            .limit(200)
            .forEach(line -> text.append(line).append('\n'));
      }
    }
    return text.toString();
  }
}
