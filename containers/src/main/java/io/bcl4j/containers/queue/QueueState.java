package io.bcl4j.containers.queue;

import io.bcl4j.containers.support.Action;
import io.bcl4j.containers.support.Agreement;
import io.bcl4j.containers.support.Elements;
import io.bcl4j.containers.support.Gate;
import io.bcl4j.containers.support.Lifetime;
import io.bcl4j.containers.support.Terms;
import io.bcl4j.core.Team;
import io.bcl4j.core.internal.RankMemory;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codec;
import java.util.EnumMap;
import java.util.Map;

/** What all views of a queue share: where its ring is, and who may use it now. */
public final class QueueState<T> {
  /** What an operation may assume about the others in its phase. */
  public enum Mode {
    /** Nothing but what the kind of queue demands. */
    SHARED,
    /** Only pushes. */
    PUSHES,
    /** Only pops. */
    POPS,
    /** Only the host. */
    EXCLUSIVE
  }

  private final RankTeam team;
  private final String kind;
  private final Elements<T> elements;
  private final boolean marked;
  private final Gate gate;
  private final Terms terms;
  private final Lifetime lifetime;
  private final Map<Mode, QueueAccess<T>> views = new EnumMap<>(Mode.class);
  private volatile Home home;

  private record Home(int host, long base, long capacity) {}

  private QueueState(
      RankTeam team, String kind, Elements<T> elements, boolean marked, int host, long capacity) {
    this.team = team;
    this.kind = kind;
    this.elements = elements;
    this.marked = marked;
    this.home = allocate(host, capacity);
    this.gate = new Gate(team.memory());
    this.terms = Terms.open(team, kind);
    this.lifetime = Lifetime.begin(team, gate, kind, () -> release(home));
  }

  /** Collective. A queue with marks can be pushed and popped at once. */
  public static <T> QueueState<T> create(
      Team team, String kind, boolean marked, int host, Codec<T> codec, long capacity) {
    return new QueueState<>(RankTeam.of(team), kind, new Elements<>(codec), marked, host, capacity);
  }

  private Home allocate(int host, long capacity) {
    Agreement.same(
        team, "a %s of %d %s on rank %d".formatted(kind, capacity, elements.name(), host));
    team.checkMember(host);
    if (capacity < 1) {
      throw new IllegalArgumentException("a queue's capacity must be at least 1, not " + capacity);
    }
    long base =
        team.allocateOn(host, Ring.bytes(capacity, elements.slotBytes(), marked), "a " + kind);
    return new Home(host, base, capacity);
  }

  private void release(Home old) {
    if (old.host() == team.rank()) {
      new Contents(ring(old, Mode.SHARED), elements).releaseElements();
      team.memory().free(old.base());
    }
  }

  /** Returns the team. */
  public RankTeam team() {
    return team;
  }

  Lifetime lifetime() {
    return lifetime;
  }

  Contents contents() {
    return new Contents(ring(home, Mode.SHARED), elements);
  }

  /** Returns the elements' form. */
  public Elements<T> elements() {
    return elements;
  }

  /** Returns the member that holds the queue. */
  public int host() {
    return home.host();
  }

  /** Returns how many elements fit. */
  public long capacity() {
    return home.capacity();
  }

  /** Returns the access for a mode. */
  public synchronized QueueAccess<T> in(Mode mode) {
    return views.computeIfAbsent(mode, _ -> access(home, mode));
  }

  private QueueAccess<T> access(Home at, Mode mode) {
    Terms promised =
        switch (mode) {
          case SHARED -> terms;
          case PUSHES -> terms.promising("PUSH", Action.POP, Action.PEEK, Action.SEARCH);
          case POPS -> terms.promising("POP", Action.PUSH, Action.SEARCH);
          case EXCLUSIVE -> terms.local();
        };
    Ring ring = ring(at, mode);
    return new QueueAccess<>(this, elements, gate, promised, ring, protocol(ring, mode));
  }

  private Ring ring(Home at, Mode mode) {
    boolean exclusive = mode == Mode.EXCLUSIVE && at.host() == team.rank();
    RankMemory memory = exclusive ? team.memory().exclusive() : team.memory();
    return new Ring(memory, at.base(), at.capacity(), elements.slotBytes(), marked, "a " + kind);
  }

  private Protocol protocol(Ring ring, Mode mode) {
    // Under --check a broken promise must reach the barrier that names it, and not hang before.
    boolean careful = mode == Mode.SHARED || mode == Mode.EXCLUSIVE || team.self().audit() != null;
    return marked && careful ? new Concurrent(ring) : new Phased(ring, team.self());
  }

  /** Collective. Makes a new queue's counters start at a ticket, so that tests reach large ones. */
  public void startAt(long ticket) {
    if (team.rank() == host()) {
      ring(home, Mode.SHARED).startAt(ticket);
    }
    team.barrier();
  }

  /** Returns the address of the tail, so that tests can play a pusher that has stalled. */
  public long tailAddress() {
    return home.base() + RingLayout.TAIL;
  }

  /** Collective. Copies the elements to a new ring, which the new host fills. */
  public void rebuild(int host, long capacity) {
    lifetime.exclusively(
        "resize or migrate",
        () -> {
          Home old = home;
          Home fresh = allocate(host, capacity);
          Agreement.undoingOnRefusal(team, () -> copy(old, fresh), () -> release(fresh));
          moveTo(fresh);
          release(old);
        });
  }

  private void copy(Home old, Home fresh) {
    Contents contents = new Contents(ring(old, Mode.SHARED), elements);
    long size =
        team.broadcast(old.host(), team.rank() == old.host() ? contents.size(new Cargo()) : 0);
    if (size > fresh.capacity()) {
      throw new IllegalArgumentException(
          "the queue holds %d elements, so its capacity cannot be %d"
              .formatted(size, fresh.capacity()));
    }
    Agreement.together(team, "moving a " + kind, () -> fill(fresh, contents));
  }

  private void fill(Home fresh, Contents old) {
    if (team.rank() == fresh.host()) {
      QueueAccess<T> target = access(fresh, Mode.PUSHES);
      Cargo writing = new Cargo();
      old.forEach(new Cargo(), element -> target.restore(writing, element));
    }
  }

  private synchronized void moveTo(Home fresh) {
    home = fresh;
    views.forEach(
        (mode, view) -> {
          Ring ring = ring(fresh, mode);
          view.replace(ring, protocol(ring, mode));
        });
  }

  /** Collective. */
  public void close() {
    lifetime.close();
  }
}
