package io.bcl4j.launcher.process;

import io.bcl4j.core.rendezvous.HubServer;
import io.bcl4j.launcher.output.Console;
import io.bcl4j.launcher.output.Pump;
import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Runs a job on this host: starts its hub and its ranks, and leaves none of them behind. */
public final class Supervisor {
  /** Ctrl-C reaches the ranks too, and they may be seen to die before this JVM hears of it. */
  private static final int SIGNAL_LAG_MILLIS = 200;

  /** Tells the ranks how often their job has been started again. */
  private static final String RESTART_COUNT = "BCL_RESTART_COUNT";

  private final Program program;
  private final int size;
  private final Policy policy;
  private final int restarts;
  private final Console console;
  private final Inquest inquest;
  private final Ranks ranks = new Ranks();
  private final List<Pump> pumps = new CopyOnWriteArrayList<>();
  private volatile boolean exiting;

  private Supervisor(Program program, int size, Policy policy, int restarts, Console console) {
    this.policy = policy;
    this.restarts = restarts;
    this.program = program;
    this.size = size;
    this.console = console;
    this.inquest = new Inquest(size);
  }

  /** Runs the job to its end, says why if it failed, and returns its exit code. */
  public static int run(Program program, int size, Policy policy, Console console)
      throws IOException, InterruptedException {
    for (int restarts = 0; ; restarts++) {
      Supervisor attempt = new Supervisor(program, size, policy, restarts, console);
      Outcome outcome = attempt.run();
      if (attempt.exiting
          || attempt.inquest.hasOutputFailed()
          || restarts == policy.restarts()
          || !outcome.isWorthRestarting()) {
        return outcome.exitCode();
      }
      console
          .err()
          .println(
              "bcl: starting the job again, restart "
                  + (restarts + 1)
                  + " of "
                  + policy.restarts());
    }
  }

  private Outcome run() throws IOException, InterruptedException {
    Thread onExit = new Thread(this::stopForExit, "bcl-stop");
    try {
      Runtime.getRuntime().addShutdownHook(onExit);
    } catch (IllegalStateException alreadyEnding) {
      exiting = true;
      return Outcome.quiet(Outcome.TERMINATED);
    }
    try (HubServer hub = HubServer.forLauncher(size, inquest);
        MpiExec mpi = new MpiExec(program, size)) {
      try {
        List<String> command = program.command(size, Descriptors.forRanks(program.arguments()));
        mpi.startIfNeeded();
        for (int rank = 0; rank < size; rank++) {
          start(rank, command, hub, mpi);
        }
        inquest.awaitEnd();
      } finally {
        // A job that has only lost its output can still save, unlike one that has failed.
        ranks.stop((inquest.hasOutputFailed() ? policy : Policy.DEFAULT).grace());
      }
    } finally {
      remove(onExit);
    }
    Pump.drain(pumps);
    return conclude(inquest.outcome());
  }

  private void start(int rank, List<String> command, HubServer hub, MpiExec mpi)
      throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(console.isMerged());
    builder.environment().putAll(program.environment());
    builder.environment().put(RESTART_COUNT, Integer.toString(restarts));
    mpi.placeRank(rank, builder.environment());
    builder.environment().putAll(hub.environmentOf(rank));
    builder.redirectInput(
        rank == 0 && console.hasInput() && policy.restarts() == 0
            ? Redirect.INHERIT
            : Redirect.from(new File("/dev/null")));
    Process process = ranks.start(builder);
    pumps.add(Pump.start(process.getInputStream(), console.out(), inquest::outputFailed));
    if (!console.isMerged()) {
      pumps.add(Pump.start(process.getErrorStream(), console.err(), inquest::outputFailed));
    }
    Thread watcher = new Thread(() -> watch(rank, process, hub), "bcl-watch");
    watcher.setDaemon(true);
    watcher.start();
  }

  private void watch(int rank, Process process, HubServer hub) {
    try {
      int exitCode = process.waitFor();
      hub.rankEnded(rank);
      inquest.exited(rank, exitCode);
    } catch (InterruptedException e) {
      inquest.exited(rank, Outcome.FAILED);
    }
  }

  private void stopForExit() {
    exiting = true;
    boolean inTime = ranks.stop(policy.grace());
    try {
      Pump.drain(pumps); // Their last words.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    inquest.thrown().ifPresent(cause -> console.err().println("bcl: " + cause));
    if (!inTime) {
      console
          .err()
          .println(
              "bcl: ranks were killed after "
                  + policy.grace().toSeconds()
                  + " s. --grace gives them longer.");
    }
  }

  private void remove(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException alreadyRunning) {
      exiting = true;
    }
  }

  private Outcome conclude(Outcome outcome) throws InterruptedException {
    if (outcome.exitCode() == Outcome.INTERRUPTED || outcome.exitCode() == Outcome.TERMINATED) {
      Thread.sleep(SIGNAL_LAG_MILLIS); // If the signal was for this JVM too, it ends meanwhile.
    }
    if (!exiting && !outcome.message().isEmpty()) {
      console.err().println("bcl: " + outcome.message());
    }
    return outcome;
  }
}
