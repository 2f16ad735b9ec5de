package io.bcl4j.bench.harness;

import com.sun.management.ThreadMXBean;
import io.bcl4j.core.Team;
import java.lang.management.ManagementFactory;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;

/** The ranks' side of a measurement: rank 0 prints samples, which {@link Session#job} collects. */
public final class Samples {
  public static final String ALLOCATED = "B allocated";

  /** Ends the name of the figure for the first time that a JVM does some work. */
  public static final String FIRST_PASS = ", first pass";

  static final String PREFIX = "sample\t";

  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private static final Set<String> TIMED = ConcurrentHashMap.newKeySet();

  private Samples() {}

  /** Reports one sample. */
  public static void print(String name, String unit, double value) {
    System.out.println(PREFIX + name + "\t" + unit + "\t" + value);
  }

  /**
   * Collective. Times work that all ranks start together, and reports the slowest rank's time and
   * the most bytes that one allocated, each for one of its operations. A warm-up reports only its
   * first pass.
   */
  public static void time(Team team, boolean warmUp, String name, long operations, Runnable work) {
    team.barrier();
    long allocatedBefore = THREADS.getCurrentThreadAllocatedBytes();
    long start = System.nanoTime();
    work.run();
    long nanos = System.nanoTime() - start;
    long allocated = THREADS.getCurrentThreadAllocatedBytes() - allocatedBefore;
    long[] most = team.allReduce(new long[] {nanos, allocated}, Math::max);
    if (team.rank() == 0 && TIMED.add(name) && warmUp) {
      print(name + FIRST_PASS, "ns", (double) most[0] / operations);
    } else if (team.rank() == 0 && !warmUp) {
      print(name, "ns", (double) most[0] / operations);
      print(name, ALLOCATED, (double) most[1] / operations);
    }
  }

  /** Returns the result of a future that must not fail. */
  public static <T> T await(Future<T> future) {
    try {
      return future.get();
    } catch (InterruptedException | ExecutionException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Fails the benchmark if a result is wrong. */
  public static void check(boolean right, String what) {
    if (!right) {
      throw new IllegalStateException("wrong result: " + what);
    }
  }
}
