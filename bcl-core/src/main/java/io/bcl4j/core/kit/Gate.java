package io.bcl4j.core.kit;

import io.bcl4j.core.internal.Membership;
import io.bcl4j.core.internal.Rank;
import io.bcl4j.core.messenger.Messenger;
import java.lang.foreign.Arena;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps this rank's threads out of a container that is closed or being rebuilt, so that none of
 * them touches memory that has been freed.
 *
 * <p>An {@link Operation} marks itself and then reads the gate's state. Whoever shuts the gate sets
 * the state and then waits for the marks to go. That needs a full fence on both sides, and one in
 * every operation would keep its cache misses from overlapping. So the shutting side pays for both:
 * closing a shared arena makes the JVM meet every thread, which is such a fence on each.
 */
final class Gate {
  private static final AtomicLong IDS = new AtomicLong();

  private sealed interface Shut {}

  private record Refused(String message) implements Shut {}

  private record Held(Thread holder, LongPredicate keepsOut) implements Shut {}

  private final long id = IDS.incrementAndGet();
  private final Membership job;
  private final Messenger messenger;
  private volatile @Nullable Shut shut;

  Gate(Rank self) {
    this.job = self.job();
    this.messenger = self.messenger();
  }

  /** Begins an operation, or returns null if the gate is held. */
  @Nullable Operation tryEnter() {
    job.checkAlive();
    Operation operation = Operation.unused();
    operation.mark(id);
    return shut == null || passesShutGate(operation) ? operation : null;
  }

  /**
   * The holder waits for the operations under way, and those may wait for an operation that they
   * have begun inside themselves, or for a handler. So these pass.
   */
  private boolean passesShutGate(Operation operation) {
    Shut now = shut;
    if (now == null
        || (now instanceof Held held
            && (held.holder().equals(Thread.currentThread())
                || !held.keepsOut().test(operation.thread)
                || messenger.isHandling()
                || isInside(operation.outer())))) {
      return true;
    }
    operation.close();
    checkNotRefused();
    return false;
  }

  private boolean isInside(@Nullable Operation operation) {
    return operation != null && (operation.isOn(id) || isInside(operation.outer()));
  }

  void checkNotRefused() {
    job.checkAlive();
    if (shut instanceof Refused refused) {
      throw new IllegalStateException(refused.message());
    }
  }

  /** Throws unless the gate is open and this thread is in no operation behind it. */
  void checkOutside() {
    checkNotRefused();
    if (shut != null || isInside(Operation.unused().outer())) {
      throw new IllegalStateException(
          "a function that a container has called may not make a collective call on it");
    }
  }

  /** Makes new operations throw with this message. */
  void refuse(String message) {
    shut = new Refused(message);
  }

  /** Makes the new operations of some other threads wait. The test takes a thread's id. */
  void hold(LongPredicate threads) {
    shut = new Held(Thread.currentThread(), threads);
  }

  void reopen() {
    shut = null;
  }

  /** Waits for the operations that other threads began before the gate was shut. */
  void drain() {
    Set<Long> _ = drain(Long.MAX_VALUE, _ -> true);
  }

  /** Does that for some threads and a limited time, and returns the ids of those still inside. */
  Set<Long> drain(long nanos, LongPredicate threads) {
    long start = System.nanoTime();
    BooleanSupplier late = () -> System.nanoTime() - start > nanos;
    List<Operation> others =
        Operation.all().stream()
            .filter(any -> !any.isOfThisThread() && threads.test(any.thread))
            .toList();
    if (!others.isEmpty()) {
      Arena.ofShared().close();
    }
    Set<Long> inside = new HashSet<>();
    for (Operation operation : others) {
      messenger.await(() -> !operation.isOn(id) || late.getAsBoolean());
      if (late.getAsBoolean() && operation.isOn(id)) {
        inside.add(operation.thread);
      }
    }
    return inside;
  }
}
