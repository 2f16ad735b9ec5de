package io.bcl4j.launcher.process;

import io.bcl4j.core.rendezvous.HubListener;
import io.bcl4j.launcher.output.Console;
import io.bcl4j.launcher.rank.Report;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Collects what becomes of a job's ranks, decides when to stop those that remain, and picks the one
 * cause to show. One fault makes every rank throw, and the first to speak is seldom the one at
 * fault, so nothing is judged before the end.
 */
final class Inquest implements HubListener {
  /** Time for the other ranks to get their JobFailedException and end by themselves. */
  private static final long GRACE_NANOS = 2_000_000_000L;

  /** Time for a rank that may yet tell the cause. */
  private static final long WITNESS_GRACE_NANOS = 5_000_000_000L;

  private record JobFailure(int rank, String message, boolean lost) {}

  /** A rank's bad end: its report, or else its exit code. */
  private record Fault(int rank, @Nullable Report report, int exitCode) {
    boolean is(Report.Kind kind) {
      return report != null && report.kind() == kind;
    }

    boolean isRefusal() {
      return exitCode == Outcome.REFUSED;
    }

    boolean isKill() {
      return exitCode > Outcome.SIGNALLED && exitCode <= Outcome.SIGNALLED + 64;
    }
  }

  private final int size;
  private final Set<Integer> ended = new HashSet<>();
  private final Map<Integer, Fault> faults = new LinkedHashMap<>();
  private @Nullable JobFailure jobFailure;
  private @Nullable IOException outputFailure;
  private @Nullable Long troubleSince;
  private boolean closed;

  Inquest(int size) {
    this.size = size;
  }

  @Override
  public synchronized void jobStarted() {
    if (troubleSince == null) {
      jobFailure = null; // The program has caught that one, and starts over.
    }
  }

  @Override
  public synchronized void jobFailed(int rank, String message, boolean lost) {
    if (!closed && jobFailure == null) {
      jobFailure = new JobFailure(rank, message, lost);
    }
    if (lost) {
      noteTrouble();
    }
  }

  @Override
  public synchronized void reported(int rank, byte[] bytes) {
    Report report = Report.decode(bytes);
    int exitCode = report.kind() == Report.Kind.REFUSED ? Outcome.REFUSED : Outcome.FAILED;
    note(new Fault(rank, report, exitCode));
  }

  synchronized void exited(int rank, int exitCode) {
    ended.add(rank);
    if (exitCode != 0) {
      note(new Fault(rank, null, exitCode));
    }
    notifyAll();
  }

  synchronized void outputFailed(IOException cause) {
    if (outputFailure == null) {
      outputFailure = cause;
    }
    notifyAll();
  }

  synchronized boolean hasOutputFailed() {
    return outputFailure != null;
  }

  private void note(Fault fault) {
    if (!closed) {
      faults.putIfAbsent(fault.rank(), fault);
      noteTrouble();
    }
  }

  private void noteTrouble() {
    if (troubleSince == null) {
      troubleSince = System.nanoTime();
    }
    notifyAll();
  }

  /** Waits until all ranks have ended, or those that remain are to be stopped. */
  synchronized void awaitEnd() throws InterruptedException {
    while (ended.size() < size && outputFailure == null) {
      if (troubleSince == null) {
        wait();
        continue;
      }
      long grace = awaitsWitness() ? WITNESS_GRACE_NANOS : GRACE_NANOS;
      long millisLeft = (troubleSince + grace - System.nanoTime()) / 1_000_000;
      if (millisLeft <= 0) {
        break;
      }
      wait(millisLeft);
    }
    closed = ended.size() < size; // What stopping them brings about is no evidence.
  }

  /** The blamed rank may still be unwinding, and a refusal's message is usually rank 0's. */
  private boolean awaitsWitness() {
    if (first(Fault::isRefusal).isPresent()) {
      return !ended.contains(0);
    }
    return jobFailure != null
        && !jobFailure.lost()
        && jobFailure.rank() >= 0
        && !ended.contains(jobFailure.rank())
        && !faults.containsKey(jobFailure.rank());
  }

  synchronized Outcome outcome() {
    Optional<Fault> cause =
        first(fault -> isBlamed(fault) && !fault.is(Report.Kind.ECHO))
            .or(() -> first(fault -> fault.is(Report.Kind.THROWN)))
            .or(() -> first(fault -> fault.isRefusal() || fault.isKill()));
    if (cause.isPresent()) {
      return explain(cause.get());
    }
    if (jobFailure != null) {
      return new Outcome(Outcome.FAILED, jobFailure.message());
    }
    if (!faults.isEmpty()) {
      return explain(faults.values().iterator().next());
    }
    if (outputFailure instanceof Console.ClosedPipeException) {
      return Outcome.quiet(Outcome.CLOSED_PIPE);
    }
    return outputFailure == null
        ? Outcome.quiet(0)
        : new Outcome(Outcome.FAILED, "cannot write the output: " + outputFailure.getMessage());
  }

  /**
   * Returns what a program has thrown by itself, which is news even in a job that is being stopped.
   */
  synchronized Optional<String> thrown() {
    return first(fault -> fault.is(Report.Kind.THROWN)).map(fault -> explain(fault).message());
  }

  private boolean isBlamed(Fault fault) {
    return jobFailure != null && jobFailure.rank() == fault.rank();
  }

  private Optional<Fault> first(Predicate<Fault> test) {
    return faults.values().stream().filter(test).findFirst();
  }

  private Outcome explain(Fault fault) {
    String rank = "rank " + fault.rank() + " of " + size;
    if (fault.report() != null) {
      return new Outcome(fault.exitCode(), fault.report().describe(rank));
    }
    if (fault.isRefusal()) {
      return Outcome.quiet(Outcome.REFUSED);
    }
    if (fault.isKill()) {
      int signal = fault.exitCode() - Outcome.SIGNALLED;
      String hint = signal == 9 ? ". If nobody killed it, the host ran out of memory." : "";
      return new Outcome(fault.exitCode(), rank + " was killed by signal " + signal + hint);
    }
    if (jobFailure != null && !jobFailure.lost() && isBlamed(fault)) {
      return new Outcome(fault.exitCode(), jobFailure.message());
    }
    return new Outcome(fault.exitCode(), rank + " exited with code " + fault.exitCode());
  }
}
