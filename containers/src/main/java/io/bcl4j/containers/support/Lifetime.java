package io.bcl4j.containers.support;

import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.core.internal.Resource;
import java.util.concurrent.atomic.AtomicBoolean;

/** Ties a container to its team, from its creation to the release of its memory. */
public final class Lifetime implements Resource {
  private final RankTeam team;
  private final Gate gate;
  private final String kind;
  private final String refusal;
  private final Runnable release;
  private final AtomicBoolean closed = new AtomicBoolean();
  private int number;

  private Lifetime(RankTeam team, Gate gate, String kind, Runnable release) {
    this.team = team;
    this.gate = gate;
    this.kind = kind;
    this.refusal = "this " + kind + " is closed";
    this.release = release;
  }

  /** {@code release} frees this rank's share, and runs once no rank can be using it. */
  public static Lifetime begin(RankTeam team, Gate gate, String kind, Runnable release) {
    Lifetime lifetime = new Lifetime(team, gate, kind, release);
    lifetime.number = team.resources().add(lifetime);
    return lifetime;
  }

  /** Collective. Throws on all members unless all are making this call on this very container. */
  public void agree(String call) {
    gate.checkOutside();
    Agreement.same(team, call + " on the " + kind + " that is number " + number + " of the team");
  }

  /**
   * Collective. Runs work that has the container to itself; this rank's other threads wait.
   * Handlers would wait too, so this thread runs none, which is safe once all members have got
   * here.
   */
  public void exclusively(String call, Runnable work) {
    agree(call);
    gate.holdAndDrain();
    try {
      team.self().withoutPolling(work);
    } finally {
      gate.reopen();
    }
  }

  @Override
  public void close() {
    if (team.self().job().hasFailed()) {
      abandon();
    } else if (closed.compareAndSet(false, true)) {
      gate.refuseAndDrain(refusal);
      team.resources().retire(this, release);
    }
  }

  @Override
  public void abandon() {
    closed.set(true);
    gate.refuse(refusal);
  }
}
