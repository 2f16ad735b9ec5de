package io.bcl4j.tasks;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.core.kit.Storage;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * One rank's end of a {@link Tasks}: it sends tasks, runs those that come, and answers. The service
 * thread only hands work on. A watcher sends the acknowledgements that blocked workers have left,
 * and fails all futures if the job fails.
 */
final class Dispatcher implements Storage, Wire.Listener, Pool.Host {
  private static final long BUSY_LOOK_NANOS = 1_000_000;
  private static final long IDLE_LOOK_NANOS = 20_000_000;
  static final int LARGEST_TASK = 256 << 20;

  /** Tasks that run inside {@link #spawn} share a stack. */
  private static final int MOST_NESTED = 32;

  final TerminationDetector detector;

  private final Team team;
  private final Captures captures;
  private final Waits waits;
  private final Windows windows;
  private final Workers workers;
  private final Pool pool;
  private final Wire wire;
  private final Map<Long, Reply<?>> replies = new ConcurrentHashMap<>();
  private final AtomicLong calls = new AtomicLong();
  private volatile boolean ended;

  Dispatcher(Team team, Captures captures) {
    this.team = team;
    this.captures = captures;
    this.workers =
        new Workers(
            team.rank(), () -> guarded(this::sendAcknowledgementsNow), () -> guarded(this::help));
    this.pool = new Pool(team, workers, this);
    this.waits = new Waits(team, this::beforeBlocking);
    this.detector = new TerminationDetector(team, waits);
    this.windows = new Windows(team.size(), waits);
    this.wire = new Wire(team, captures.definitions, detector, this);
  }

  /** Collective. */
  void open(String codecs) {
    wire.channel.open("with the codecs " + codecs);
    Thread.ofPlatform().name("bcl-tasks-" + team.rank()).daemon().start(this::watch);
  }

  void run(int rank, Tasks.Action task) {
    ByteWriter lambda = encode(task, member(rank));
    send(rank, lambda, detector.begin(1), 0);
  }

  /**
   * A built-in codec cannot be sent. Null goes in its place, and the result is encoded like a
   * captured value.
   */
  <T> CompletableFuture<T> call(int rank, Codec<T> results, Tasks.Call<? extends T> task) {
    ByteWriter lambda = encode(task, member(rank));
    captures.write(isBuiltIn(results) ? null : results, rank, lambda);
    TerminationDetector.Scope scope = detector.begin(2); // The task, and the stages of its future.
    Reply<T> reply = new Reply<>(results, scope, Context.depthHere(), this::helpOrPause);
    long call = calls.incrementAndGet();
    replies.put(call, reply);
    send(rank, lambda, reply.scope, call);
    return reply;
  }

  private static boolean isBuiltIn(Codec<?> codec) {
    return codec.getClass().getPackageName().equals(Codec.class.getPackageName());
  }

  void spawn(Tasks.Action task) {
    byte[] lambda = encode(task, Captures.ANY_RANK).toByteArray();
    team.memory().pause(0);
    PendingTask pending =
        new PendingTask(
            detector.begin(1), PendingTask.LOCAL, Context.depthHere() + 1, 0, false, 0, lambda);
    // Only a task helps out: the program may be what the tasks wait for.
    if (pending.depth() == 1) {
      waits.until(pool::hasRoom);
    }
    if (!pool.offer(pending, pending.depth() == 1 || Context.nesting() >= MOST_NESTED)) {
      boolean interrupted = Thread.interrupted();
      Agreement.withoutCollectives("a task", () -> run(pending));
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private int member(int rank) {
    int _ = team.globalRank(rank); // Throws if there is none.
    return rank;
  }

  private ByteWriter encode(Object task, int target) {
    ByteWriter out = new ByteWriter();
    captures.write(task, target, out);
    checkSize(out);
    return out;
  }

  private static void checkSize(ByteWriter out) {
    if (out.size() > LARGEST_TASK) {
      throw new IllegalArgumentException(
          "a task or its result may take 256 MB, and this takes "
              + out.size()
              + " bytes. Put the data into a container");
    }
  }

  private void send(int rank, ByteWriter lambda, TerminationDetector.Scope scope, long call) {
    int depth = Context.depthHere() + 1;
    int credit = Windows.creditFor(lambda.size());
    boolean alone = windows.acquire(rank, depth, credit);
    wire.sendTask(rank, false, scope.id, depth, credit, call, lambda.array(), lambda.size());
    if (alone && call != 0) {
      wire.channel.sendNow();
    }
  }

  @Override
  public void task(PendingTask pending, boolean stolen) {
    if (stolen) {
      boolean _ = pool.offer(pending, true);
    } else {
      workers.execute(() -> run(pending));
    }
  }

  @Override
  public void run(PendingTask pending) {
    guarded(
        () ->
            Context.run(
                detector,
                pending.scope(),
                pending.depth(),
                () -> {
                  List<Failure> failures = pending.call() == 0 ? act(pending) : answer(pending);
                  if (detector.end(pending, failures)) {
                    sendAcknowledgements();
                  }
                }));
  }

  private List<Failure> act(PendingTask pending) {
    try {
      ((Tasks.Action) Objects.requireNonNull(captures.read(new ByteReader(pending.lambda()))))
          .run();
      return List.of();
    } catch (Throwable e) {
      return List.of(Failure.of(team.rank(), e));
    }
  }

  @SuppressWarnings("unchecked") // The sender has paired the codec with the task.
  private List<Failure> answer(PendingTask pending) {
    ByteWriter out = new ByteWriter();
    out.writeLong(pending.call());
    try {
      ByteReader in = new ByteReader(pending.lambda());
      Tasks.Call<?> task = (Tasks.Call<?>) Objects.requireNonNull(captures.read(in));
      Codec<Object> codec = (Codec<Object>) captures.read(in);
      Object result =
          Objects.requireNonNull(task.call(), "a call has returned null. Use run, or an Optional");
      Failure.write(List.of(), out);
      if (codec == null) {
        captures.write(result, pending.sender(), out);
      } else {
        out.write(codec, result);
      }
      checkSize(out);
    } catch (Throwable e) {
      out.truncate(Long.BYTES);
      Failure.write(List.of(Failure.of(team.rank(), e)), out);
    }
    wire.sendResult(pending.sender(), out);
    return List.of();
  }

  @Override
  public void result(long call, byte[] outcome) {
    Reply<?> reply = replies.remove(call);
    if (reply != null) { // Else the job has failed.
      Runnable completion =
          () ->
              Context.run(
                  detector,
                  reply.scope,
                  Math.max(reply.depth, 1),
                  () -> complete(reply, new ByteReader(outcome)));
      if (!reply.offer(completion)) {
        workers.execute(completion);
      }
    }
  }

  @SuppressWarnings("unchecked") // The target has encoded what the task returned.
  private <T> void complete(Reply<T> reply, ByteReader in) {
    try {
      List<Failure> failures = Failure.read(in);
      if (failures.isEmpty()) {
        reply.complete(isBuiltIn(reply.codec) ? (T) captures.read(in) : in.read(reply.codec));
      } else {
        reply.completeExceptionally(failures.getFirst().toException());
      }
    } catch (Throwable e) {
      reply.completeExceptionally(e);
    }
    detector.add(reply.scope, -1);
  }

  @Override
  public void acknowledgement(TerminationDetector.Acknowledgement acknowledgement) {
    windows.release(acknowledgement.member, acknowledgement.depth, acknowledgement.credit);
    detector.acknowledge(acknowledgement);
    sendAcknowledgements(); // That may have closed a scope.
  }

  @Override
  public void idle(int member) {
    pool.noteIdle(member);
  }

  /** A task that is passed on has ended here, and has started its copy. */
  @Override
  public void give(int member, List<PendingTask> stolen) {
    for (PendingTask pending : stolen) {
      wire.sendTask(
          member,
          true,
          detector.add(pending.scope(), 1).id,
          pending.depth(),
          0,
          0,
          pending.lambda(),
          pending.lambda().length);
      detector.end(pending, List.of());
    }
  }

  @Override
  public void askForWork(int member) {
    guarded(() -> wire.sendIdle(member));
  }

  private void sendAcknowledgements() {
    detector.takeAcknowledgements().forEach(wire::sendAcknowledgement);
  }

  private void sendAcknowledgementsNow() {
    sendAcknowledgements();
    wire.channel.sendNow();
  }

  private void help() {
    boolean _ = wire.channel.progress();
  }

  private void helpOrPause(long attempt) {
    if (!wire.channel.progress()) {
      team.memory().pause(attempt);
    }
  }

  private void beforeBlocking() {
    pool.noteBlocked();
    sendAcknowledgements();
  }

  /**
   * Runs the library's part of a task. If that breaks, a finish would wait for ever, so the job
   * fails.
   */
  private void guarded(Runnable step) {
    try {
      if (!ended) {
        step.run();
      }
    } catch (RuntimeException | Error e) {
      if (!ended) {
        var _ = failJob(e);
      }
    }
  }

  private RuntimeException failJob(Throwable e) {
    return ContainerMemory.of(team).fail("threw while it ran tasks: " + e);
  }

  private void watch() {
    try {
      while (!ended || !replies.isEmpty()) {
        team.memory().pause(0);
        guarded(this::sendAcknowledgements);
        LockSupport.parkNanos(!ended && pool.lookForBlocked() ? BUSY_LOOK_NANOS : IDLE_LOOK_NANOS);
      }
    } catch (RuntimeException | Error e) {
      RuntimeException failure = ended && e instanceof RuntimeException over ? over : failJob(e);
      ended = true;
      replies
          .values()
          .forEach(reply -> workers.execute(() -> reply.completeExceptionally(failure)));
    }
  }

  /**
   * Collective. Once all members have waited for their own tasks, there is none anywhere. Returns
   * whether any has been started since the last call.
   */
  boolean awaitAll() {
    boolean started = detector.takeStarted();
    detector.awaitProgram();
    team.barrier();
    return team.allReduce(started ? 1 : 0, Math::max) == 1;
  }

  /** Collective. Waits as {@link #awaitAll} does, and then refuses further tasks. */
  void close() {
    boolean _ = awaitAll(); // A task's other threads count as the program's.
    TerminationDetector.Scope program = detector.close();
    team.barrier();
    ended = true;
    wire.channel.close();
    detector.throwFailure(program);
  }

  @Override
  public void free() {}

  @Override
  public void abandon() {
    ended = true;
  }
}
