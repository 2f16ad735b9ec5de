package io.bcl4j.tasks;

import io.bcl4j.core.kit.Agreement;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Runs work on virtual threads, without making one for each piece. A worker goes from one piece to
 * the next. While any is waiting, one more worker has been started and has yet to run, so if a
 * piece blocks, that one takes over.
 */
final class Workers {
  /** A virtual thread is never preempted, so a busy one makes way now and then. */
  private static final int PIECES_PER_TURN = 256;

  private final Queue<Runnable> waiting = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean spare = new AtomicBoolean();
  private final Thread.Builder threads;
  private final Runnable whenIdle;

  Workers(int rank, Runnable whenIdle) {
    this.threads =
        Thread.ofVirtual().name("bcl-task-" + rank).inheritInheritableThreadLocals(false);
    this.whenIdle = whenIdle;
  }

  /** Takes a piece that does not throw. */
  void execute(Runnable piece) {
    waiting.add(piece);
    ensureSpare();
  }

  boolean isIdle() {
    return waiting.isEmpty();
  }

  private void ensureSpare() {
    if (!spare.get() && spare.compareAndSet(false, true)) {
      threads.start(() -> Agreement.alone("a task", this::work));
    }
  }

  @SuppressWarnings("ThreadPriorityCheck") // See PIECES_PER_TURN.
  private void work() {
    spare.set(false);
    int done = 0;
    for (Runnable piece = waiting.poll(); piece != null; piece = waiting.poll()) {
      if (!waiting.isEmpty()) {
        ensureSpare();
      }
      piece.run();
      boolean _ = Thread.interrupted();
      if (++done % PIECES_PER_TURN == 0) {
        Thread.yield();
      }
    }
    whenIdle.run();
  }
}
