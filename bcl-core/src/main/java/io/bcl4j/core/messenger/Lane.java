package io.bcl4j.core.messenger;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.spi.JobContext;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An inbox, a backlog, and the endpoints that share them. A rank has one lane for handlers on the
 * program's threads and one for handlers on a service thread, so that neither kind queues behind
 * the other. A lane exists while it has endpoints.
 */
final class Lane {
  /** How long an item of a prompt endpoint may wait for more to fill its batch. */
  private static final long LINGER_NANOS = 10_000_000;

  /** How long the service thread leaves its work to a thread that helps. */
  private static final long REST_NANOS = 500_000;

  final Backlog backlog;
  final Inbox inbox;
  final boolean service;
  final Map<Long, Endpoint> endpoints = new ConcurrentHashMap<>();

  private final Messenger messenger;
  private final JobContext job;

  /** Held while handlers run. It guards the inbox, and the fields below it. */
  private final ReentrantLock handling = new ReentrantLock();

  /** The batch that is being handled. A timed wait may leave a part of it to the next thread. */
  private byte @Nullable [] batch;

  private int position;
  private boolean isOwn;

  /** All batches that end before this unit of the inbox have been handled. */
  private volatile int handledUpTo;

  private volatile boolean helped;
  private volatile boolean resting;
  private volatile boolean closed;
  private volatile @Nullable Thread thread;

  Lane(Messenger messenger, JobContext job, GlobalMemory memory, long inbox, boolean service) {
    this.messenger = messenger;
    this.job = job;
    this.service = service;
    this.inbox = new Inbox(memory, messenger.ownWords, inbox);
    this.backlog = new Backlog(job, memory, messenger.calls, inbox);
    SmallPieces.serve(messenger.calls, inbox, service ? this::wakeThread : () -> {});
  }

  /**
   * Hands the next batch to its handler, slice by slice while {@code mayGoOn} agrees, unless
   * another thread is at it. Returns whether anything moved.
   */
  boolean handle(BooleanSupplier mayGoOn) {
    if (messenger.areHandlersPaused() || !handling.tryLock()) {
      return false;
    }
    try {
      if (closed) {
        return false;
      }
      int head = inbox.head();
      byte[] bytes = batch == null ? takeNext() : batch;
      boolean moved = bytes != null && handle(bytes, mayGoOn);
      if (batch == null && handledUpTo != inbox.head()) {
        handledUpTo = inbox.head();
      }
      return moved || inbox.head() != head;
    } catch (Throwable e) { // A batch is lost, so nobody may go on.
      if (!closed) {
        job.fail(job.rank(), "threw while it received messages: " + e);
      }
      throw e;
    } finally {
      handling.unlock();
    }
  }

  /** This rank's own batches and those in the inbox take turns. */
  private byte @Nullable [] takeNext() {
    ByteWriter own = backlog.own().batches.peek();
    byte[] received = own == null || isOwn ? inbox.receive() : null;
    isOwn = received == null && own != null;
    batch = received == null && own != null ? own.array() : received;
    position = Batch.ITEMS;
    return batch;
  }

  private boolean handle(byte[] bytes, BooleanSupplier mayGoOn) {
    Endpoint endpoint =
        Objects.requireNonNull(
            endpoints.get(LittleEndian.getLong(bytes, Batch.CHANNEL)), "their channel is closed");
    int start = position;
    int end = LittleEndian.getInt(bytes, Batch.LENGTH);
    noteHandling(true);
    while (position < end && !messenger.areHandlersPaused() && mayGoOn.getAsBoolean()) {
      position = endpoint.handle(bytes, position, end);
    }
    noteHandling(false);
    if (position == end) {
      batch = null;
      if (isOwn) {
        backlog.removeOldest(backlog.own());
      }
    }
    return position != start;
  }

  private void noteHandling(boolean now) {
    if (service) {
      messenger.inServiceHandler = now;
    } else {
      messenger.inProgramHandler = now;
    }
  }

  /** Returns whether this thread is inside one of the lane's handlers. */
  boolean isHandling() {
    return handling.isHeldByCurrentThread();
  }

  /** Returns whether this thread is inside a handler whose batch is tracked. */
  boolean isHandlingTracked() {
    return isHandling() && LittleEndian.getInt(Objects.requireNonNull(batch), Batch.TRACKED) != 0;
  }

  /** Returns whether any thread may be inside one of the lane's handlers. */
  boolean isBusy() {
    return handling.isLocked();
  }

  /** Returns the condition that all batches which are in the inbox now have been handled. */
  synchronized BooleanSupplier arrivalsHandled() {
    int tail = closed ? handledUpTo : inbox.tail();
    return () -> handledUpTo - tail >= 0;
  }

  /** Seals the open batches of some endpoints, for the targets that have nothing else waiting. */
  boolean sealEarly(Predicate<Endpoint> which) {
    boolean any = false;
    for (Endpoint endpoint : endpoints.values()) {
      any |= which.test(endpoint) && !backlog.isOverBudget() && endpoint.sealForIdleTargets();
    }
    return any;
  }

  /** Starts the thread that works while the program does not, unless it runs already. */
  synchronized void startThread() {
    if (thread == null) {
      String name = (service ? "bcl-service-" : "bcl-sender-") + job.rank();
      thread = Thread.ofPlatform().name(name).daemon().start(this::run);
    }
  }

  /**
   * Says that the service thread has something to do. It is not woken while it leaves the work to a
   * helping thread.
   */
  void wakeThread() {
    if (!resting) {
      LockSupport.unpark(thread);
    }
  }

  /** Does a step of the service thread's work, which rests meanwhile. */
  boolean help() {
    if (!helped) {
      helped = true;
    }
    messenger.calls.progress();
    return serve();
  }

  private boolean serve() {
    boolean sent = backlog.transmit();
    return handle(Messenger.ALWAYS) || sent || sealEarly(_ -> true);
  }

  private void run() {
    try {
      for (long attempt = 0; !closed; ) {
        boolean _ =
            Thread.interrupted(); // This thread has no caller to tell, and must be able to park.
        if (helped) {
          helped = false;
          resting = true;
          LockSupport.parkNanos(REST_NANOS);
          resting = helped;
        } else if (service) {
          attempt = serve() ? 0 : attempt + 1;
          job.pause(attempt);
        } else if (!backlog.transmit()) {
          LockSupport.parkNanos(LINGER_NANOS);
          sealEarly(Endpoint::isPrompt);
        }
      }
    } catch (Throwable e) {
      if (!closed) {
        job.fail(job.rank(), "threw while it passed messages on: " + e);
      }
    }
  }

  /** Ends the lane's work. Its inbox is in use until it is no longer {@linkplain #isBusy busy}. */
  synchronized void close() {
    closed = true;
    wakeThread();
  }
}
