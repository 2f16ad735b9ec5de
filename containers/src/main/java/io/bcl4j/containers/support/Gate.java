package io.bcl4j.containers.support;

import io.bcl4j.core.GlobalMemory;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps this rank's threads out of a container that is closed or being rebuilt, so that none of
 * them touches memory that has been freed.
 *
 * <p>An operation marks its {@link Pass} and then reads the gate's state. Whoever shuts the gate
 * sets the state and then waits for the marks to go. That needs a full fence on both sides, and one
 * in every operation would keep its cache misses from overlapping. So the shutting side pays for
 * both: closing a shared arena makes the JVM meet every thread, which is such a fence on each.
 */
public final class Gate {
  private static final AtomicLong IDS = new AtomicLong();

  /** Why operations cannot enter; with no refusal they wait. */
  private record Shut(@Nullable String refusal) {}

  private final long id = IDS.incrementAndGet();
  private final GlobalMemory memory;
  private volatile @Nullable Shut shut;

  /** Makes an open gate. */
  public Gate(GlobalMemory memory) {
    this.memory = memory;
  }

  /**
   * Starts an operation, which ends when the pass is closed.
   *
   * @throws IllegalStateException if the gate refuses
   */
  public <P extends Pass> P enter(P pass) {
    pass.mark(id);
    if (shut != null) {
      enterShut(pass);
    }
    return pass;
  }

  private void enterShut(Pass pass) {
    for (long attempt = 0; shut != null; attempt++) {
      pass.close();
      check();
      if (isInsideAlready()) { // The outer operation is being waited for, so this one may go on.
        pass.mark(id);
        return;
      }
      memory.pause(attempt);
      pass.mark(id);
    }
  }

  private boolean isInsideAlready() {
    return Pass.all().stream().anyMatch(pass -> pass.isMine() && pass.isIn(id));
  }

  /** Throws {@link IllegalStateException} if the gate refuses. */
  public void check() {
    Shut now = shut;
    if (now != null && now.refusal() != null) {
      memory.pause(0); // If the job has failed, that is the better explanation.
      throw new IllegalStateException(now.refusal());
    }
  }

  /** Makes new operations throw with this message, and lets those under way go on. */
  public void refuse(String refusal) {
    shut = new Shut(refusal);
  }

  /** Makes new operations throw with this message, and waits for those under way. */
  public void refuseAndDrain(String refusal) {
    refuse(refusal);
    drain();
  }

  /** Makes new operations wait for {@link #reopen}, and waits for those under way. */
  void holdAndDrain() {
    shut = new Shut(null);
    drain();
  }

  /** Throws unless the gate is open and this thread is in no operation behind it. */
  public void checkOutside() {
    check();
    if (isInsideAlready()) {
      throw new IllegalStateException(
          "a function that a container has called may not make a collective call on it");
    }
  }

  /** Lets operations enter again. */
  public void reopen() {
    shut = null;
  }

  private void drain() {
    List<Pass> others = Pass.all().stream().filter(pass -> !pass.isMine()).toList();
    if (!others.isEmpty()) {
      Arena.ofShared().close();
    }
    for (Pass pass : others) {
      for (long attempt = 0; pass.isIn(id); attempt++) {
        memory.pause(attempt);
      }
    }
  }
}
