package io.bcl4j.launcher.process;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The processes of a job, which any thread may stop. */
final class Ranks {
  /** A killed rank may take a while to give its memory back, which a restart needs. */
  private static final Duration LONGEST_DEATH = Duration.ofSeconds(30);

  private final List<Process> processes = new ArrayList<>();
  private boolean stopped;

  synchronized Process start(ProcessBuilder builder) throws IOException {
    if (stopped) {
      throw new IOException("the job has been stopped");
    }
    Process process = builder.start();
    processes.add(process);
    return process;
  }

  /**
   * Ends every rank that still runs, and the processes that it has started. Those get the last
   * second of the grace, as a rank may need them until then. Returns false if a rank had to be
   * killed.
   */
  synchronized boolean stop(Duration grace) {
    stopped = true;
    Duration last = Collections.min(List.of(grace, Policy.DEFAULT.grace()));
    // Through handles, since Process.destroy would also throw away output that is still unread.
    List<ProcessHandle> living =
        processes.stream().filter(Process::isAlive).map(Process::toHandle).toList();
    Set<ProcessHandle> below = new HashSet<>();
    living.forEach(rank -> rank.descendants().forEach(below::add));
    living.forEach(ProcessHandle::destroy);
    awaitExits(grace.minus(last));
    living.forEach(rank -> rank.descendants().forEach(below::add));
    below.forEach(ProcessHandle::destroy);
    awaitExits(last);
    boolean ended = processes.stream().noneMatch(Process::isAlive);
    Stream.concat(living.stream(), below.stream()).forEach(ProcessHandle::destroyForcibly);
    awaitExits(LONGEST_DEATH);
    return ended;
  }

  private void awaitExits(Duration longest) {
    long deadline = System.nanoTime() + longest.toNanos();
    try {
      for (Process process : processes) {
        process.waitFor(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
