package io.bcl4j.ucx;

import io.bcl4j.core.spi.JobContext;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.openucx.jucx.ucp.UcpWorker;

/**
 * The lock around this rank's UCX worker, and the two ways in which it makes progress: a thread
 * that waits drives it, and otherwise the {@link ProgressThread} does.
 *
 * <p>Every call on the worker is made under the lock, and nobody waits while holding it. Closing
 * takes it for good, so no thread can reach a worker that is gone. Once the job has failed, UCX
 * makes no more progress, and so touches no buffer of an operation that was given up.
 */
final class Worker {
  private static final int FREE = 0;
  private static final int HELD = 1;
  private static final int CLOSED = 2;
  private static final long CLOSE_RETRY_NANOS = 100_000;

  private final JobContext job;
  private final long handle;
  private final Endpoints endpoints;
  private final ProgressThread thread;
  private final AtomicInteger state = new AtomicInteger(FREE);
  private Runnable chores = () -> {};

  Worker(JobContext job, UcpWorker worker, Endpoints endpoints, boolean wakesSleepers) {
    this.job = job;
    this.handle = worker.getNativeId();
    this.endpoints = endpoints;
    this.thread =
        new ProgressThread(
            job, this, wakesSleepers ? worker.getEventFD() : ProgressThread.NO_DESCRIPTOR);
  }

  long handle() {
    return handle;
  }

  /** Starts the progress thread. {@code chores} is run under the lock before each progress. */
  void start(Runnable chores) {
    this.chores = chores;
    thread.start();
  }

  boolean tryLock() {
    int before = state.compareAndExchange(FREE, HELD);
    if (before == CLOSED) {
      job.pause(0);
      throw new IllegalStateException("this rank has closed Bcl");
    }
    return before == FREE;
  }

  void lock() {
    for (long attempt = 0; !tryLock(); attempt++) {
      thread.noteDriver();
      job.pause(attempt);
    }
  }

  void unlock() {
    state.setRelease(FREE);
  }

  /** One step of an application thread's wait. */
  void pause(long attempt) {
    if (!drive()) {
      job.pause(attempt);
    }
  }

  /** Makes progress in the progress thread's stead, and returns whether anything happened. */
  boolean drive() {
    if (thread.noteDriver()) {
      signal();
    }
    return progress();
  }

  /** Returns whether the progress thread counts on application threads just now. */
  boolean needsDriver() {
    return thread.isStandingBack();
  }

  /** Returns whether anything happened. It does nothing if another thread has the lock. */
  boolean progress() {
    endpoints.check();
    if (!tryLock()) {
      return false;
    }
    try {
      chores.run();
      return Ucp.progress(handle);
    } finally {
      unlock();
    }
  }

  /** Returns whether it is safe to sleep until the worker's descriptor is readable. */
  boolean arm() {
    if (!tryLock()) {
      return false;
    }
    try {
      return !Ucp.progress(handle) && Ucp.arm(handle);
    } finally {
      unlock();
    }
  }

  private void signal() {
    lock();
    try {
      Ucp.signal(handle);
    } finally {
      unlock();
    }
  }

  /** Returns when no thread is in the worker, and none can enter it. */
  void close() {
    thread.askToStop();
    while (!state.compareAndSet(FREE, CLOSED)) {
      LockSupport.parkNanos(CLOSE_RETRY_NANOS);
    }
    Ucp.signal(handle);
    thread.join();
  }
}
