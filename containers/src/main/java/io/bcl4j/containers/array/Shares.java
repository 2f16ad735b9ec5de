package io.bcl4j.containers.array;

import io.bcl4j.containers.support.Elements;
import io.bcl4j.containers.support.Slabs;
import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.core.kit.Storage;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/** An array's memory on all members. */
public final class Shares implements Storage {
  final ContainerMemory memory;
  final Elements<?> elements;
  final int slotBytes;
  final String purpose;

  private final Layout layout;
  private final long[] bases;
  private final int self;

  private Shares(Team team, Elements<?> elements, Layout layout, long[] bases, String purpose) {
    this.memory = ContainerMemory.of(team);
    this.elements = elements;
    this.slotBytes = elements.slotBytes();
    this.layout = layout;
    this.bases = bases;
    this.self = team.rank();
    this.purpose = purpose;
  }

  /** Collective. Allocates zeroed shares. */
  public static Shares allocate(Team team, Elements<?> elements, Layout layout, String purpose) {
    long held = layout.heldBelow(team.rank(), layout.length());
    long most = Long.MAX_VALUE / 2 / Math.max(elements.slotBytes(), 1);
    long bytes = ShareLayout.SLOTS + Math.min(held, most) * elements.slotBytes();
    return new Shares(team, elements, layout, Agreement.allocate(team, bytes, purpose), purpose);
  }

  /** Returns who holds what. */
  public Layout layout() {
    return layout;
  }

  /** Does an atomic operation on an element that is a word, and returns its previous value. */
  public long atomic(long index, AtomicOp op, long operand, long expected) {
    return memory.atomic(slot(index), op, operand, expected);
  }

  /**
   * Deals the indices out evenly, and returns where the part of this rank, plus an offset, starts.
   */
  long evenPart(int offset) {
    int member = self + offset;
    return layout.length() / bases.length * member
        + Math.min(member, layout.length() % bases.length);
  }

  /** Returns whether each element is one atomic word. */
  public boolean areWords() {
    return elements.inline() && slotBytes == Long.BYTES;
  }

  /** Returns the address of an element's slot. */
  public long slot(long index) {
    return slot(layout.member(index), layout.local(index));
  }

  long slot(int member, long local) {
    return bases[member] + ShareLayout.SLOTS + local * slotBytes;
  }

  long guard(long index) {
    return guard(layout.member(index), layout.local(index));
  }

  long guard(int member, long local) {
    return bases[member] + ShareLayout.guard(local);
  }

  Slabs slabs(int member) {
    return new Slabs(memory, bases[member] + ShareLayout.SLABS, purpose);
  }

  /** Returns how many elements this rank holds. */
  public long ownLength() {
    return layout.heldBelow(self, layout.length());
  }

  /** Returns the index in the array of an element of this rank's local part. */
  long ownIndex(long local) {
    return layout.global(self, local);
  }

  long ownSlots() {
    return slot(self, 0);
  }

  MemorySegment own() {
    return memory.localSegment(ownSlots(), ownLength() * slotBytes);
  }

  @Override
  public void free() {
    Slabs slabs = slabs(self);
    if (!elements.inline()) {
      MemorySegment references = own();
      for (long i = 0; i < ownLength(); i++) {
        slabs.freeIfLarge(references.getAtIndex(ValueLayout.JAVA_LONG, i));
      }
    }
    slabs.release();
    memory.free(bases[self]);
  }
}
