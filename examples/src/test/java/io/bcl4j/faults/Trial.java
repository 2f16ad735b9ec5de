package io.bcl4j.faults;

import io.bcl4j.faults.Journal.Event;
import io.bcl4j.faults.Plan.Fault;
import io.bcl4j.faults.RankProcess.Order;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Carries out a plan: starts the job, strikes it, and waits for its end. */
final class Trial {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Duration PAUSE = Duration.ofSeconds(Job.HEARTBEAT_SECONDS).minusMillis(600);

  private final Plan plan;
  private final Path folder;
  private final Job job;

  private Trial(Plan plan, Path folder, Job job) {
    this.plan = plan;
    this.folder = folder;
    this.job = job;
  }

  /** Takes an empty folder, and for a cut the network that {@code scripts/hosts.sh} has made. */
  static Verdict run(Plan plan, Path folder, String network)
      throws IOException, InterruptedException {
    try (Job job = new Job(plan, folder, network)) {
      Thread onSignal = new Thread(job::close);
      Runtime.getRuntime().addShutdownHook(onSignal);
      try {
        return new Trial(plan, folder, job).run();
      } finally {
        Runtime.getRuntime().removeShutdownHook(onSignal);
      }
    }
  }

  private Verdict run() throws IOException, InterruptedException {
    Verdict verdict = new Verdict(plan, folder);
    job.start();
    try {
      await("the moment of the fault", this::hasReachedStage);
      ProcessHandle victim = job.find(plan.victim()).orElseThrow();
      Thread.sleep(plan.delayMillis());
      long struck = strike(victim);
      await("the job's end", () -> job.processes().isEmpty());
      // A process looks ended while the kernel still detaches its segments.
      for (int look = 0; look < 100 && !job.segmentsLeft().isEmpty(); look++) {
        Thread.sleep(20);
      }
      verdict.judge(job, struck);
    } catch (TimeoutException e) {
      verdict.complain("HANG: " + e.getMessage());
      dumpThreads();
    }
    return verdict;
  }

  private boolean hasReachedStage() {
    return switch (plan.stage()) {
      case BOOT -> job.find(Math.max(plan.victim(), 0)).isPresent();
      case INIT -> Journal.of(folder, Math.max(plan.victim(), 0)).has(Event.JOINING);
      case WORK -> journals().allMatch(journal -> journal.has(Event.JOINED));
    };
  }

  private Stream<Journal> journals() {
    return IntStream.range(0, Plan.RANKS).mapToObj(rank -> Journal.of(folder, rank));
  }

  /** Returns the time of the fault. */
  private long strike(ProcessHandle victim)
      throws IOException, InterruptedException, TimeoutException {
    List<ProcessHandle> _ = job.processes(); // So that the victim's segments are known as ours.
    long now = System.nanoTime();
    switch (plan.fault()) {
      case KILL -> victim.destroyForcibly();
      case CUT -> job.setLink(plan.victim(), false);
      case PAUSE -> {
        Job.signal(victim, "STOP");
        Thread.sleep(PAUSE);
        Job.signal(victim, "CONT");
        Thread.sleep(1_000); // A late verdict of a heartbeat would come now.
        Files.createFile(Order.FINISH.file(folder, 0));
      }
      case THROW, EXIT -> {
        Order order = plan.fault() == Fault.THROW ? Order.THROW : Order.EXIT;
        Files.createFile(order.file(folder, plan.victim()));
        Journal journal = Journal.of(folder, plan.victim());
        await("the victim to obey", () -> journal.has(Event.STRUCK));
        return journal.find(Event.STRUCK).orElseThrow().nanos();
      }
    }
    return now;
  }

  private static void await(String what, BooleanSupplier condition)
      throws InterruptedException, TimeoutException {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new TimeoutException("waited " + PATIENCE.toSeconds() + " s for " + what);
      }
      Thread.sleep(20);
    }
  }

  private void dumpThreads() throws IOException, InterruptedException {
    for (ProcessHandle process : job.processes()) {
      Job.signal(process, "QUIT");
    }
    Thread.sleep(1_000);
  }
}
