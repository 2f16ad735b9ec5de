package io.bcl4j.bench.operations;

import com.sun.management.OperatingSystemMXBean;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.core.Bcl;
import java.lang.management.ManagementFactory;
import java.util.Collection;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.Statistics;

/**
 * The ranks of {@link OperationsBenchmark}. Rank 0 is a JVM that was started for this, so JMH runs
 * inside it and does not fork another. The other ranks are processes of their own.
 */
@State(Scope.Thread)
public class OperationJob {
  private static final int RUNS_IN_A_WARM_UP = 3;
  private static final long REST_NANOS = 30_000_000;
  private static final int MOST_RESTS = 100;

  private record Plan(TimeValue run, int warmUps, int runs) {}

  private static volatile @Nullable Lockstep current;

  private final Lockstep lockstep = Objects.requireNonNull(current);

  /** For JMH. */
  public OperationJob() {}

  /**
   * Takes the milliseconds of a run, the number of warm-ups, the number of runs that count, and the
   * families.
   */
  public static void main(String[] args) {
    int millis = Integer.parseInt(args[0]);
    Plan plan =
        new Plan(
            TimeValue.milliseconds(millis), Integer.parseInt(args[1]), Integer.parseInt(args[2]));
    try (Bcl bcl = Bcl.init()) {
      for (String name : args[3].split(",", -1)) {
        Family family = Family.valueOf(name);
        family.forEach(
            bcl,
            millis,
            operation -> {
              Lockstep lockstep = new Lockstep(bcl, operation);
              if (bcl.rank() == 0) {
                lead(lockstep, family.title() + ": " + operation.name(), plan);
              } else {
                lockstep.follow();
              }
            });
      }
    }
  }

  private static void lead(Lockstep lockstep, String name, Plan plan) {
    current = lockstep;
    for (int round = 0; round < plan.warmUps(); round++) {
      measure(Mode.Throughput, TimeUnit.SECONDS, plan.run(), 0, RUNS_IN_A_WARM_UP);
      letTheCompilerCatchUp();
    }
    double rate = 0;
    for (IterationResult run :
        measure(Mode.Throughput, TimeUnit.SECONDS, plan.run(), 1, plan.runs())) {
      rate = run.getPrimaryResult().getScore();
      Samples.print(name, OperationsBenchmark.RATE, rate);
    }
    double together = rate / lockstep.share();
    double allocated = lockstep.allocatedByCall();
    for (IterationResult run :
        measure(Mode.SampleTime, TimeUnit.NANOSECONDS, plan.run(), plan.warmUps(), plan.runs())) {
      Statistics nanos = run.getPrimaryResult().getStatistics();
      Samples.print(name, "ns, median", nanos.getPercentile(50));
      Samples.print(name, "ns, 99th percentile", nanos.getPercentile(99));
    }
    Samples.print(name, Samples.ALLOCATED, allocated);
    Samples.print(name, "calls/s of both ranks", together);
    lockstep.dismiss();
  }

  /** While the ranks keep all cores busy, the JIT gets too little time. Now they rest. */
  private static void letTheCompilerCatchUp() {
    OperatingSystemMXBean system =
        (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    for (int rest = 0; rest < MOST_RESTS; rest++) {
      long before = system.getProcessCpuTime();
      LockSupport.parkNanos(REST_NANOS);
      if (system.getProcessCpuTime() - before < REST_NANOS / 2) {
        return;
      }
    }
  }

  private static Collection<IterationResult> measure(
      Mode mode, TimeUnit unit, TimeValue run, int warmUps, int runs) {
    try {
      RunResult result =
          new Runner(
                  new OptionsBuilder()
                      .include(OperationJob.class.getName())
                      .forks(0)
                      .mode(mode)
                      .timeUnit(unit)
                      .warmupIterations(warmUps)
                      .warmupTime(run)
                      .measurementIterations(runs)
                      .measurementTime(run)
                      .syncIterations(false)
                      .shouldFailOnError(true)
                      .verbosity(VerboseMode.SILENT)
                      .build())
              .runSingle();
      return result.getAggregatedResult().getIterationResults();
    } catch (RunnerException e) {
      throw new IllegalStateException(e);
    }
  }

  @Setup(Level.Iteration)
  public void startRun() {
    lockstep.startRun();
  }

  @Benchmark
  public long call() {
    return lockstep.call();
  }

  @TearDown(Level.Iteration)
  public void endRun() {
    lockstep.endRun();
  }
}
