package io.bcl4j.launcher.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.launcher.output.Console;
import io.bcl4j.launcher.output.LineSink;
import io.bcl4j.launcher.process.Policy;
import io.bcl4j.launcher.process.Program;
import io.bcl4j.launcher.process.Supervisor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Runs a main class on several JVMs of this host, as {@code bcl run} does, and keeps its output.
 *
 * {@snippet :
 * LocalJob.Result result = LocalJob.of(Merges.class).ranks(3).arguments("1000").run();
 * }
 */
public final class LocalJob {
  /**
   * How a job ended.
   *
   * @param exitCode what {@code bcl run} would exit with
   * @param out the standard output of all ranks, in whole lines
   * @param err their standard error, and last the launcher's word on a failure
   */
  public record Result(int exitCode, String out, String err) {}

  private final String mainClass;
  private final List<String> arguments = new ArrayList<>();
  private final List<String> jvmOptions =
      new ArrayList<>(List.of("-Dstdout.encoding=UTF-8", "-Dstderr.encoding=UTF-8"));
  private final Map<String, String> environment = new HashMap<>(Map.of(Console.TERMINAL, ""));
  private String classPath = System.getProperty("java.class.path");
  private int ranks = 2;
  private Duration timeout = Duration.ofSeconds(100);

  private LocalJob(String mainClass) {
    this.mainClass = mainClass;
  }

  /** Describes a job of two ranks, with this JVM's class path and environment. */
  public static LocalJob of(Class<?> mainClass) {
    return of(mainClass.getName());
  }

  /** As {@link #of(Class)}, for a class that this JVM need not have. */
  public static LocalJob of(String mainClass) {
    return new LocalJob(mainClass);
  }

  /** Sets the number of ranks. */
  public LocalJob ranks(int ranks) {
    if (ranks < 1) {
      throw new IllegalArgumentException("a job needs at least one rank, but got " + ranks);
    }
    this.ranks = ranks;
    return this;
  }

  /** Sets the whole class path, which must have the launcher, the core and the backend. */
  public LocalJob classPath(String classPath) {
    this.classPath = classPath;
    return this;
  }

  /** Chooses the backend by name. */
  public LocalJob backend(String name) {
    return environment("BCL_BACKEND", name);
  }

  /** Sets an environment variable in every rank. */
  public LocalJob environment(String name, String value) {
    environment.put(name, value);
    return this;
  }

  /** Adds options for every rank's JVM. */
  public LocalJob jvmOptions(String... options) {
    jvmOptions.addAll(List.of(options));
    return this;
  }

  /** Adds arguments for the main method. */
  public LocalJob arguments(String... arguments) {
    this.arguments.addAll(List.of(arguments));
    return this;
  }

  /** Sets how long the job may take; 100 seconds unless set. */
  public LocalJob timeout(Duration timeout) {
    this.timeout = timeout;
    return this;
  }

  /**
   * Runs the job to its end. No rank outlives this call.
   *
   * @throws IllegalStateException with the output so far, after the time-out or an interrupt
   * @throws UncheckedIOException if a rank cannot be started
   */
  public Result run() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Program program =
        new Program(mainClass, arguments, List.of(classPath), jvmOptions, environment);
    Console console = new Console(new LineSink(out, 0), new LineSink(err, 0), false);
    FutureTask<Integer> job =
        new FutureTask<>(() -> Supervisor.run(program, ranks, Policy.DEFAULT, console));
    Thread supervisor = new Thread(job, "bcl-job");
    supervisor.start();
    try {
      int exitCode = job.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
      return new Result(exitCode, out.toString(UTF_8), err.toString(UTF_8));
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException cause
          ? new UncheckedIOException(cause)
          : new IllegalStateException(e.getCause());
    } catch (TimeoutException | InterruptedException e) {
      stop(supervisor);
      if (e instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      throw new IllegalStateException(
          "%s on %d ranks was stopped before its end. Its output:%n%s%s"
              .formatted(mainClass, ranks, out.toString(UTF_8), err.toString(UTF_8)),
          e);
    }
  }

  private static void stop(Thread supervisor) {
    supervisor.interrupt();
    try {
      supervisor.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
