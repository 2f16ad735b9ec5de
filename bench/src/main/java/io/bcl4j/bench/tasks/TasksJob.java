package io.bcl4j.bench.tasks;

import io.bcl4j.bench.harness.Samples;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.tasks.Tasks;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The ranks of {@link TasksBenchmark}. Rank 0 calls, and rank 1 runs the tasks. */
public record TasksJob(Bcl bcl, int calls, boolean warmUp) {
  static final String FETCH_ADD = "fetch-add";
  static final String CALL = "blocking call";
  static final String RUN = "run in a stream";
  static final String SUBMIT = "virtual thread, submit and get";
  static final String EXECUTE = "virtual thread, execute in a stream";

  private static final int RUNS_PER_CALL = 50;

  /** Takes the blocking calls of a round, and the number of rounds. As many warm up. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init();
        Tasks tasks = Tasks.open(bcl)) {
      long word = bcl.broadcast(1, Codecs.LONG, bcl.memory().allocate(bcl.rank(), Long.BYTES));
      int rounds = Integer.parseInt(args[1]);
      for (int round = -rounds; round < rounds; round++) {
        TasksJob job = new TasksJob(bcl, Integer.parseInt(args[0]), round < 0);
        job.time(FETCH_ADD, _ -> bcl.memory().getAndAdd(word, 1));
        job.time(
            CALL,
            i -> Samples.check(tasks.call(1, Codecs.INT, () -> i + 1).join() == i + 1, "a result"));
        job.timeStream(
            RUN,
            count ->
                tasks.finish(() -> IntStream.range(0, count).forEach(_ -> tasks.run(1, () -> {}))));
        job.timeTheJdk();
      }
    }
  }

  private void timeTheJdk() {
    try (ExecutorService executor = Executors.newVirtualThreadPerTaskExecutor()) {
      time(
          SUBMIT,
          i -> Samples.check(Samples.await(executor.submit(() -> i + 1)) == i + 1, "a result"));
    }
    timeStream(
        EXECUTE,
        count -> {
          try (ExecutorService executor = Executors.newVirtualThreadPerTaskExecutor()) {
            IntStream.range(0, count).forEach(_ -> executor.execute(() -> {}));
          }
        });
  }

  private void time(String name, IntConsumer call) {
    Samples.time(
        bcl,
        warmUp,
        name,
        calls,
        () -> IntStream.range(0, bcl.rank() == 0 ? calls : 0).forEach(call));
  }

  private void timeStream(String name, IntConsumer stream) {
    int count = calls * RUNS_PER_CALL;
    Samples.time(bcl, warmUp, name, count, () -> stream.accept(bcl.rank() == 0 ? count : 0));
  }
}
