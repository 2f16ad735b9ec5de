package io.bcl4j.core.kit;

import io.bcl4j.core.internal.CallSite;
import io.bcl4j.core.internal.Rank;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.core.internal.Resource;
import io.bcl4j.core.internal.Stats;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Ties a container to its team, from its creation to the release of its memory. */
final class Lifetime implements Resource {
  private static final long FIRST_DRAIN_NANOS = 1_000_000_000;

  private record Range(long address, long bytes) {}

  final RankTeam team;
  final Rank self;
  final Gate gate;
  final long id;

  /** What reports call the container. */
  final String name;

  /** Counted only under {@code --check} and {@code --stats}. */
  final LongAdder operations = new LongAdder();

  volatile BooleanSupplier beforeTeamCloses = () -> false;

  private final String kind;
  private final Supplier<Storage> storage;
  private final AtomicBoolean closed = new AtomicBoolean();
  private final Map<Range, MemorySegment> segments = new HashMap<>();
  private @Nullable Arena arena;
  private volatile @Nullable Runnable closeBorrower;

  /** Collective. */
  Lifetime(RankTeam team, String kind, Supplier<Storage> storage) {
    this.team = team;
    this.self = team.self();
    this.gate = new Gate(self);
    this.kind = kind;
    this.storage = storage;
    this.id = team.newId();
    this.name = self.isObserved() ? team.broadcast(0, Codecs.STRING, describeOrigin()) : kind;
  }

  private String describeOrigin() {
    return "the %s that rank %d made at %s, after %d barriers"
        .formatted(kind, team.globalRank(0), CallSite.here().place(), team.memory().barriers());
  }

  /** Collective. Throws on all members unless all are making this call on this very container. */
  private void agree(String call) {
    gate.checkOutside();
    Agreement.same(team, "%s on %s number %d".formatted(call, kind, id / self.job().size()));
  }

  /**
   * Collective. An operation under way on one member may be waiting for handlers on another. So
   * handlers go on until all members have drained, and only then are they stopped too.
   */
  void exclusively(String call, Runnable work) {
    agree(call);
    try {
      holdAndDrain();
      self.messenger()
          .withoutHandlers(
              () -> {
                team.barrier();
                work.run();
                team.barrier();
              });
    } finally {
      reopen();
    }
  }

  /**
   * Collective. An operation may be waiting, in a user's function, for a thread or a remote call
   * that the gate holds up. So a gate that does not drain opens again before a longer try, except
   * to the threads that have been slow, which would only begin another such operation.
   */
  private void holdAndDrain() {
    Set<Long> slow = new HashSet<>();
    for (long nanos = FIRST_DRAIN_NANOS; !allDrain(nanos, _ -> true, slow); nanos *= 2) {
      if (!allDrain(nanos, Set.copyOf(slow)::contains, slow)) {
        slow.clear(); // One of them may be waiting for another.
      }
    }
  }

  /** Collective. Holds the gate against some threads, and adds those that stay inside to a set. */
  private boolean allDrain(long nanos, LongPredicate threads, Set<Long> slow) {
    hold(threads);
    Set<Long> inside = gate.drain(nanos, threads);
    slow.addAll(inside);
    return team.allReduce(inside.size(), Long::sum) == 0;
  }

  private synchronized void hold(LongPredicate threads) {
    if (!closed.get()) {
      gate.hold(threads);
    }
  }

  /** Collective. */
  void lend(String borrower, Runnable close) {
    agree(borrower);
    gate.refuse(
        "this %s cannot be used directly while %s is open on it: close that first"
            .formatted(kind, borrower));
    gate.drain();
    team.barrier();
    closeBorrower = close;
  }

  synchronized void reopen() {
    closeBorrower = null;
    if (!closed.get()) {
      gate.reopen();
    }
  }

  synchronized MemorySegment localSegment(long address, long bytes) {
    checkNotClosed();
    Arena open = arena == null ? Arena.ofShared() : arena;
    arena = open;
    return segments.computeIfAbsent(
        new Range(address, bytes), _ -> team.memory().localSegment(address, bytes, open));
  }

  /**
   * Makes the segments that users were given throw, and returns what frees the memory behind them.
   * A segment that a native call is using just now cannot be closed, so then that memory stays.
   */
  synchronized Runnable revokeSegments(Storage behind) {
    Arena open = arena;
    arena = null;
    segments.clear();
    try {
      if (open != null) {
        open.close();
      }
      return behind::free;
    } catch (IllegalStateException inUse) {
      return () -> {};
    }
  }

  @Override
  public boolean settle() {
    return beforeTeamCloses.getAsBoolean();
  }

  @Override
  public void close() {
    RankTeam.checkNotAlone();
    Runnable borrower = closeBorrower;
    if (borrower != null) {
      team.checkNotHandling();
    }
    try {
      if (borrower != null) {
        borrower.run();
      }
    } finally {
      if (self.job().hasFailed()) {
        abandon();
      } else if (shut()) {
        gate.drain();
        Runnable free = revokeSegments(storage.get());
        team.resources().retire(id, Resource.of(() -> release(free), storage.get()::abandon));
      }
    }
  }

  /** Collective. No rank uses the container any more. */
  private void release(Runnable free) {
    Stats stats = self.stats();
    if (stats != null) {
      long count = team.allReduce(operations.sum(), Long::sum);
      String own = storage.get().statistics(team);
      if (team.rank() == 0) {
        stats.note(
            String.format(
                Locale.ROOT, "%s: %,d operations%s", name, count, own.isEmpty() ? "" : "; " + own));
      }
    }
    self.directory().remove(id);
    free.run();
  }

  void checkNotClosed() {
    if (closed.get()) {
      gate.checkNotRefused();
    }
  }

  @Override
  public void abandon() {
    shut();
    Runnable _ = revokeSegments(storage.get());
    storage.get().abandon();
  }

  /** Returns whether it was open. */
  private synchronized boolean shut() {
    gate.refuse("this " + kind + " is closed");
    return !closed.getAndSet(true);
  }
}
