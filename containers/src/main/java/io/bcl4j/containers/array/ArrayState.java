package io.bcl4j.containers.array;

import io.bcl4j.containers.support.Agreement;
import io.bcl4j.containers.support.Elements;
import io.bcl4j.containers.support.Gate;
import io.bcl4j.containers.support.Lifetime;
import io.bcl4j.containers.support.Pass;
import io.bcl4j.containers.support.Passes;
import io.bcl4j.core.internal.RankTeam;
import java.lang.foreign.MemorySegment;
import java.util.function.Supplier;

/**
 * An array's current shares, and who may use them now. A Bloom filter is such an array of words.
 */
public final class ArrayState {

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
    return gate.enter(Passes.PLAIN.free());
  }

  /** Returns the shares, which stay the same during an operation. */
  public Shares shares() {
    return shares;
  }

  /**
   * Collective. Copies the array into new shares; each member copies an even part of the indices.
   */
  public void redistribute(String name, Supplier<Layout> layout) {
    lifetime.exclusively(
        "redistribute to " + name,
        () -> {
          Shares fresh = Shares.allocate(team, elements, layout.get(), purpose);
          Agreement.undoingOnRefusal(
              team,
              () -> Agreement.together(team, "redistribute", () -> copyPart(fresh)),
              fresh::release);
          Shares old = shares;
          shares = fresh;
          old.release();
        });
  }

  Lifetime lifetime() {
    return lifetime;
  }

  /** Returns where a member's even part of the indices starts. */
  long partStart(int member) {
    long length = shares.layout().length();
    return length / team.size() * member + Math.min(member, length % team.size());
  }

  private void copyPart(Shares fresh) {
    long first = partStart(team.rank());
    long end = partStart(team.rank() + 1);
    if (elements.inline()) {
      long most = Math.min(elements.batchSlots(), end - first);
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
    lifetime.exclusively(
        "clear",
        () -> {
          team.barrier();
          shares.own().fill((byte) 0);
          team.barrier();
        });
  }

  /** Collective. */
  public void close() {
    lifetime.close();
  }
}
