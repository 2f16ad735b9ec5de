package io.bcl4j.containers.support;

import io.bcl4j.core.GlobalMemory;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A re-entrant lock among this rank's threads that is seldom contended. It costs one atomic
 * instruction, and a wait for it ends if the job fails.
 */
public final class SpinLock {
  private final GlobalMemory memory;
  private final AtomicLong owner = new AtomicLong();
  private int reentries;

  /** Makes a lock that is free. */
  public SpinLock(GlobalMemory memory) {
    this.memory = memory;
  }

  /** Takes the lock. */
  public void lock() {
    if (!tryLock()) {
      for (long attempt = 0; owner.get() != 0 || !tryLock(); attempt++) {
        memory.pause(attempt);
      }
    }
  }

  /** Takes the lock, unless another thread holds it. */
  public boolean tryLock() {
    long me = Thread.currentThread().threadId();
    long holder = owner.compareAndExchange(0, me);
    if (holder == me) {
      reentries++;
    }
    return holder == 0 || holder == me;
  }

  /** Releases the lock. */
  public void unlock() {
    if (reentries == 0) {
      owner.setRelease(0);
    } else {
      reentries--;
    }
  }
}
