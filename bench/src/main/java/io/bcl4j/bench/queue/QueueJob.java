package io.bcl4j.bench.queue;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.CircularQueue;
import io.bcl4j.containers.FastQueue;
import io.bcl4j.containers.HostedQueue;
import io.bcl4j.containers.Promise;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.serialization.Codecs;
import java.util.stream.LongStream;

/** The ranks of {@link QueueBenchmark}. All do the same thing at once, as fast as they can. */
public final class QueueJob {
  static final String FLOOR = "contended fetch-add";

  private static final int WARM_UPS = 3;

  private final Bcl bcl;
  private final int operations;
  private final long pushedSum;
  private long poppedSum;
  private boolean warmUp;

  private QueueJob(Bcl bcl, int operations) {
    this.bcl = bcl;
    this.operations = operations;
    this.pushedSum = LongStream.range(0, operations).map(i -> Keys.of(bcl.rank(), i)).sum();
  }

  /** Takes the operations for each rank, and the number of rounds. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      new QueueJob(bcl, Integer.parseInt(args[0])).run(Integer.parseInt(args[1]));
    }
  }

  private void run(int rounds) {
    long total = (long) operations * bcl.size();
    long counter = bcl.allAllocate(Codecs.LONG, 1).getFirst().address();
    FastQueue<Long> fast = FastQueue.create(bcl, 0, Codecs.LONG, total);
    CircularQueue<Long> circular = CircularQueue.create(bcl, 0, Codecs.LONG, total);
    for (int round = -WARM_UPS; round < rounds; round++) {
      warmUp = round < 0;
      time(FLOOR, () -> add(counter));
      Samples.check(bcl.memory().load(counter) == total * (WARM_UPS + round + 1), "the counter");
      fillAndEmpty("FastQueue %s", fast, fast);
      fillAndEmpty("CircularQueue %s", circular, circular);
      fillAndEmpty(
          "CircularQueue %s, promised",
          circular.promising(Promise.PUSH), circular.promising(Promise.POP));
      time("CircularQueue push and pop in turn, each", 2L * operations, () -> alternate(circular));
      checkAllPopped(circular);
    }
  }

  private void fillAndEmpty(String name, HostedQueue<Long> pushes, HostedQueue<Long> pops) {
    time(name.formatted("push"), () -> push(pushes));
    time(name.formatted("pop"), () -> pop(pops));
    checkAllPopped(pops);
  }

  private void add(long counter) {
    GlobalMemory memory = bcl.memory();
    for (int i = 0; i < operations; i++) {
      memory.getAndAdd(counter, 1);
    }
  }

  private void push(HostedQueue<Long> queue) {
    int rank = bcl.rank();
    for (int i = 0; i < operations; i++) {
      queue.add(Keys.of(rank, i));
    }
  }

  private void pop(HostedQueue<Long> queue) {
    long sum = 0;
    for (int i = 0; i < operations; i++) {
      sum += queue.remove();
    }
    poppedSum = sum;
  }

  private void alternate(HostedQueue<Long> queue) {
    int rank = bcl.rank();
    long sum = 0;
    for (int i = 0; i < operations; i++) {
      queue.add(Keys.of(rank, i));
      sum += queue.remove();
    }
    poppedSum = sum;
  }

  private void checkAllPopped(HostedQueue<Long> queue) {
    Samples.check(queue.longSize() == 0, "elements are left in the queue");
    Samples.check(bcl.allReduce(pushedSum - poppedSum, Long::sum) == 0, "the sum of the elements");
  }

  private void time(String name, Runnable work) {
    time(name, operations, work);
  }

  private void time(String name, long count, Runnable work) {
    Samples.time(bcl, warmUp, name, count, work);
    bcl.barrier(); // Ends the phase.
  }
}
