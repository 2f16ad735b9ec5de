package io.bcl4j.containers.support;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.JobFailedException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Notices a signal that ends the JVM, such as SIGTERM, and keeps the JVM alive until the jobs that
 * have asked about it are over. It never delays {@code System.exit}, whose caller the program may
 * be waiting for.
 */
public final class ExitDelay {
  private static final Duration LOOK_EVERY = Duration.ofMillis(50);

  /** Time for the program to finish closing, once its job is over. */
  private static final int LOOKS_AFTER_JOB = 20;

  private static final Set<GlobalMemory> JOBS = Collections.newSetFromMap(new WeakHashMap<>());
  private static boolean watching;
  private static volatile boolean requested;

  private ExitDelay() {}

  /** Returns whether the JVM is ending. From now on that waits for this memory's job. */
  public static synchronized boolean isRequested(GlobalMemory job) {
    JOBS.add(job);
    try {
      if (!watching) {
        watching = true;
        Runtime.getRuntime()
            .addShutdownHook(
                Thread.ofPlatform().name("bcl-exit-delay").daemon().unstarted(ExitDelay::delay));
      }
    } catch (IllegalStateException alreadyEnding) {
      requested = true;
    }
    return requested;
  }

  private static void delay() {
    requested = true;
    for (int left = LOOKS_AFTER_JOB;
        left > 0 && programOutlivesSignal();
        left -= anyJobRuns() ? 0 : 1) {
      LockSupport.parkNanos(LOOK_EVERY.toNanos());
    }
  }

  private static boolean programOutlivesSignal() {
    Map<Thread, StackTraceElement[]> threads = Thread.getAllStackTraces();
    List<String> calls =
        threads.values().stream()
            .flatMap(Stream::of)
            .map(frame -> frame.getClassName() + "." + frame.getMethodName())
            .toList();
    return calls.stream().anyMatch(call -> call.startsWith("java.lang.Terminator"))
        && !calls.contains("java.lang.Runtime.exit")
        && threads.keySet().stream()
            .anyMatch(thread -> !thread.isDaemon() && !thread.getName().equals("DestroyJavaVM"));
  }

  private static synchronized boolean anyJobRuns() {
    JOBS.removeIf(ExitDelay::isOver);
    return !JOBS.isEmpty();
  }

  private static boolean isOver(GlobalMemory job) {
    try {
      job.pause(0);
      return false;
    } catch (JobFailedException | IllegalStateException failedOrClosed) {
      return true;
    }
  }
}
