package io.bcl4j.bench.operations;

import static io.bcl4j.bench.operations.Operation.expect;

import io.bcl4j.containers.CircularQueue;
import io.bcl4j.containers.FastQueue;
import io.bcl4j.containers.HostedQueue;
import io.bcl4j.containers.Promise;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;

/**
 * Pushes or pops on one queue for all ranks, on one queue for each, which all go round, and under
 * LOCAL on their own. The one queue is not on the rank that is timed. Between runs, each host
 * empties or refills its queue.
 */
final class QueueOperations {
  /** A queue has room for a run of calls that take 3 ns, so it never runs full or empty. */
  private static final long ELEMENTS_FOR_A_MILLISECOND = 330_000;

  private static final Long ELEMENT = 7L;

  private final Bcl bcl;
  private final String kind;
  private final List<HostedQueue<Long>> queues;
  private final HostedQueue<Long> own;
  private final long zeroOnRankZero;
  private final Consumer<Operation> measure;

  private QueueOperations(
      Bcl bcl, String kind, IntFunction<HostedQueue<Long>> create, Consumer<Operation> measure) {
    this.bcl = bcl;
    this.kind = kind;
    this.queues = IntStream.range(0, bcl.size()).mapToObj(create).toList();
    this.own = queues.get(bcl.rank()).promising(Promise.LOCAL);
    this.zeroOnRankZero = bcl.allAllocate(Codecs.LONG, 1).getFirst().address();
    this.measure = measure;
  }

  static void forEach(Bcl bcl, int runMillis, Consumer<Operation> measure) {
    long capacity = runMillis * ELEMENTS_FOR_A_MILLISECOND;
    new QueueOperations(
            bcl,
            "CircularQueue",
            host -> CircularQueue.create(bcl, host, Codecs.LONG, capacity),
            measure)
        .run(true);
    new QueueOperations(
            bcl, "FastQueue", host -> FastQueue.create(bcl, host, Codecs.LONG, capacity), measure)
        .run(false);
  }

  /** A FastQueue keeps the promises PUSH and POP by its nature. */
  private void run(boolean takesPromises) {
    for (Promise promise : List.of(Promise.PUSH, Promise.POP)) {
      boolean push = promise == Promise.PUSH;
      spread(push, "", queues);
      if (takesPromises) {
        spread(push, ", " + promise, queues.stream().map(q -> q.promising(promise)).toList());
      }
      measure(push, ", LOCAL", call(push, List.of(own)));
    }
    queues.forEach(HostedQueue::close);
    bcl.barrier();
  }

  private void spread(boolean push, String promise, List<HostedQueue<Long>> views) {
    LongUnaryOperator onOne = call(push, List.of(views.getLast()));
    measure(push, ", one queue" + promise, bcl.rank() == views.size() - 1 ? distant(onOne) : onOne);
    measure(push, ", one for each rank" + promise, call(push, views));
  }

  /** In a large job nearly all ranks are remote, so the host too waits a round trip for a call. */
  private LongUnaryOperator distant(LongUnaryOperator call) {
    return n -> call.applyAsLong(n + bcl.memory().load(zeroOnRankZero));
  }

  private static LongUnaryOperator call(boolean push, List<HostedQueue<Long>> views) {
    int count = views.size();
    return push
        ? n -> views.get((int) n % count).add(ELEMENT) ? 1 : 0
        : n -> expect(ELEMENT, views.get((int) n % count).remove());
  }

  private void measure(boolean push, String variant, LongUnaryOperator call) {
    Operation operation = Operation.of(kind + (push ? " push" : " pop") + variant, call);
    measure.accept(operation.between(push ? own::clear : this::fill, () -> {}));
  }

  private void fill() {
    own.addAll(Collections.nCopies((int) (own.capacity() - own.longSize()), ELEMENT));
  }
}
