package io.bcl4j.launcher.process;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The processes of a job, which any thread may stop. */
final class Ranks {
  /** Time for shutdown hooks, between SIGTERM and SIGKILL. */
  private static final long STOP_NANOS = 1_000_000_000L;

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

  /** Ends every rank that still runs, and the processes that it has started. */
  synchronized void stop() {
    stopped = true;
    // Through handles, since Process.destroy would also throw away output that is still unread.
    List<ProcessHandle> living = new ArrayList<>();
    for (Process process : processes) {
      if (process.isAlive()) {
        living.add(process.toHandle());
        living.addAll(process.descendants().toList());
      }
    }
    if (!living.isEmpty()) {
      living.forEach(ProcessHandle::destroy);
      awaitExits();
      living.forEach(ProcessHandle::destroyForcibly);
      awaitExits();
    }
  }

  private void awaitExits() {
    long deadline = System.nanoTime() + STOP_NANOS;
    try {
      for (Process process : processes) {
        process.waitFor(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
