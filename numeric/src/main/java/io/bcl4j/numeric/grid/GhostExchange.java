package io.bcl4j.numeric.grid;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.Strides;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.numeric.Box;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * One rank's side of a grid's exchanges, which are numbered from 1.
 *
 * <p>To start one, a rank packs what each neighbour needs into that one's inbox, and then sets its
 * counter there to the exchange's number. To finish, it waits until its own counters have reached
 * that number, and unpacks. So own cells are read only in the start, and ghosts change only in the
 * finish.
 *
 * <p>Two inboxes take turns, and need no acknowledgement. Being neighbours is mutual, so a rank
 * starts exchange n + 2 only after all its neighbours have started n + 1, and thus have unpacked n.
 */
public final class GhostExchange {
  /** In place of an outbox: the neighbour's inbox is mapped, so the message is packed there. */
  private static final long MAPPED = -1;

  /** A message of this rank, and the offset in its allocation at which that is packed. */
  private record Outgoing(int member, Halo halo, Halo.Message message, long outbox) {}

  private final Halo halo;
  private final long allocationBytes;
  private final Team team;
  private final ContainerMemory memory;

  /** Reaches this rank's cells with the CPU, whatever the backend. */
  private final ContainerMemory local;

  private final Box stored;
  private final long[] addresses;
  private final int[] neighbours;
  private final List<Halo.Message> incoming;
  private final List<Outgoing> outgoing = new ArrayList<>();
  private long number;

  /** The members' addresses are filled in before the first exchange. */
  GhostExchange(Team team, Decomposition grid, long[] addresses) {
    this.team = team;
    this.memory = ContainerMemory.of(team);
    this.local = memory.exclusive();
    this.stored = grid.stored(team.rank());
    this.addresses = addresses;
    this.halo = new Halo(grid, team.rank());
    this.neighbours = halo.messages.keySet().stream().mapToInt(member -> member).toArray();
    this.incoming = List.copyOf(halo.messages.values());
    long end = halo.endOfInboxes();
    for (int neighbour : neighbours) {
      Halo theirs = new Halo(grid, neighbour);
      Halo.Message message = Objects.requireNonNull(theirs.messages.get(team.rank()));
      boolean mapped = memory.mapped(team.globalRank(neighbour)).isPresent();
      outgoing.add(new Outgoing(neighbour, theirs, message, mapped ? MAPPED : end));
      end += mapped ? 0 : message.bytes();
    }
    this.allocationBytes = end;
  }

  long allocationBytes() {
    return allocationBytes;
  }

  /** Returns whether {@link #send} has to use the network. */
  public boolean usesNetwork() {
    return outgoing.stream().anyMatch(out -> out.outbox() != MAPPED);
  }

  /** Begins the next exchange. */
  public void pack() {
    number++;
    for (Outgoing out : outgoing) {
      MemorySegment target = packed(out);
      for (Halo.Patch patch : out.message().patches()) {
        local.rget(own(Packing.offset(stored, patch.own())), target, strides(patch.own()));
        target = target.asSlice(patch.own().cellCount() * Double.BYTES);
      }
    }
  }

  private MemorySegment packed(Outgoing out) {
    if (out.outbox() != MAPPED) {
      return memory.localSegment(own(out.outbox()), out.message().bytes());
    }
    MemorySegment segment = memory.mapped(team.globalRank(out.member())).orElseThrow();
    return segment.asSlice(ContainerMemory.offsetOf(inbox(out)));
  }

  /** Delivers what is packed, to all neighbours in one round trip. */
  public void send() {
    long[] ignored = new long[outgoing.size()];
    for (int i = 0; i < ignored.length; i++) {
      Outgoing out = outgoing.get(i);
      if (out.outbox() != MAPPED) {
        memory.rputAsync(inbox(out), packed(out));
      }
      memory.fence(team.globalRank(out.member()));
      memory.atomicAsync(
          addresses[out.member()] + out.message().counter(), AtomicOp.SWAP, number, 0, ignored, i);
    }
    outgoing.forEach(out -> memory.await(team.globalRank(out.member())));
  }

  /** Collective. Waits for the neighbours of the grid with an id. */
  public void awaitNeighbours(long id) {
    Agreement.awaitNeighbours(
        team, id, neighbours, i -> memory.load(own(incoming.get(i).counter())) >= number);
  }

  public void unpack() {
    for (Halo.Message message : incoming) {
      MemorySegment source =
          memory.localSegment(own(halo.offset(message, number)), message.bytes());
      for (Halo.Patch patch : message.patches()) {
        local.rput(own(Packing.offset(stored, patch.ghost())), source, strides(patch.ghost()));
        source = source.asSlice(patch.ghost().cellCount() * Double.BYTES);
      }
    }
  }

  private long own(long offset) {
    return addresses[team.rank()] + offset;
  }

  private long inbox(Outgoing out) {
    return addresses[out.member()] + out.halo().offset(out.message(), number);
  }

  private Strides strides(Box part) {
    return Packing.strides(part, d -> Packing.stride(stored, d), part);
  }
}
