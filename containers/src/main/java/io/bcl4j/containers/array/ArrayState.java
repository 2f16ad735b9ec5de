package io.bcl4j.containers.array;

import io.bcl4j.containers.support.Agreement;
import io.bcl4j.containers.support.Elements;
import io.bcl4j.containers.support.Gate;
import io.bcl4j.containers.support.Lifetime;
import io.bcl4j.containers.support.Pass;
import io.bcl4j.containers.support.Passes;
import io.bcl4j.core.internal.RankTeam;
import java.lang.foreign.MemorySegment;

/**
 * An array's current shares, and who may use them now. A Bloom filter is such an array of words.
 */
public final class ArrayState {
  private static final Passes<Pass> PASSES = new Passes<>(Pass::new);

  private final RankTeam team;
  private final String purpose;
  private final Elements<?> elements;
  private final Gate gate;
  private final Lifetime lifetime;

  /** Replaced only while the gate holds everyone back. */
  private volatile Shares shares;

  /** Collective. {@code kind} is the name of the class that users see. */
  public ArrayState(RankTeam team, String kind, Elements<?> elements, Layout layout) {
    this.team = team;
    this.purpose = "a " + kind;
    this.elements = elements;
    this.shares = Shares.allocate(team, elements, layout, purpose);
    this.gate = new Gate(team.memory());
    this.lifetime = Lifetime.begin(team, gate, kind, () -> shares.release());
  }

  /** Returns the team. */
  public RankTeam team() {
    return team;
  }

  /** Starts an operation, which ends when the pass is closed. */
  public Pass enter() {
    return gate.enter(PASSES.free());
  }

  /** Returns the shares, which stay the same during an operation. */
  public Shares shares() {
    return shares;
  }

  /**
   * Collective. Copies the array into new shares; each member copies an even part of the indices.
   */
  public void redistribute(Layout layout) {
    gate.holdAndDrain();
    try {
      Shares fresh = Shares.allocate(team, elements, layout, purpose);
      Agreement.undoingOnRefusal(
          team,
          () -> Agreement.together(team, "redistribute", () -> copyPart(fresh)),
          fresh::release);
      Shares old = shares;
      shares = fresh;
      old.release();
    } finally {
      gate.reopen();
    }
  }

  private void copyPart(Shares fresh) {
    long length = fresh.layout().length();
    long each = Math.ceilDiv(length, team.size());
    long first = Math.min(length, each * team.rank());
    long end = first + Math.min(each, length - first);
    if (elements.inline()) {
      long most = Math.min(elements.batchSlots(), each);
      MemorySegment buffer = MemorySegment.ofArray(new byte[(int) most * elements.slotBytes()]);
      for (long from = first; from < end; from += most) {
        Ranges.move(shares, false, from, Math.min(most, end - from), buffer);
        Ranges.move(fresh, true, from, Math.min(most, end - from), buffer);
      }
      return;
    }
    for (long index = first; index < end; index++) {
      byte[] element = Cells.readStored(shares, index);
      if (element.length > 0) {
        Cells.write(fresh, index, element, 0, element.length);
      }
    }
  }

  /** Collective. Sets all elements, which have a fixed size, to zero. */
  public void clear() {
    gate.holdAndDrain();
    try {
      team.barrier();
      shares.own().fill((byte) 0);
      team.barrier();
    } finally {
      gate.reopen();
    }
  }

  /** Collective. */
  public void close() {
    lifetime.close();
  }
}
