package io.bcl4j.numeric.grid;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Storage;
import io.bcl4j.numeric.Box;
import io.bcl4j.numeric.tiles.LazyStreams;
import io.bcl4j.numeric.tiles.Part;
import io.bcl4j.numeric.tiles.Transfer;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** A grid in global memory: one allocation on each rank, as {@link Halo} shows it. */
public final class Blocks implements Storage {
  public final Team team;
  public final Decomposition grid;
  public final GhostExchange exchange;

  private final long[] addresses;

  /** Collective. Allocates zeros. */
  public Blocks(Team team, Decomposition grid) {
    List<GhostExchange> planned = new ArrayList<>();
    this.team = team;
    this.grid = grid;
    this.addresses = new long[team.size()];
    Agreement.together(
        team, "planning a grid", () -> planned.add(new GhostExchange(team, grid, addresses)));
    this.exchange = planned.getFirst();
    long[] allocated = Agreement.allocate(team, Math.max(exchange.allocationBytes(), 1), "a DGrid");
    System.arraycopy(allocated, 0, addresses, 0, addresses.length);
  }

  public long ownAddress() {
    return addresses[team.rank()];
  }

  /**
   * Returns the cells of a view that this rank holds, in boxes that are small enough for a {@link
   * Part}.
   */
  public Stream<Box> ownPieces(Window view) {
    return pieces(view.within(grid.block(team.rank())));
  }

  private static Stream<Box> pieces(Box box) {
    if (box.cellCount() <= Part.VALUES) {
      return box.isEmpty() ? Stream.empty() : Stream.of(box);
    }
    int d = box.size(0) > 1 ? 0 : box.size(1) > 1 ? 1 : 2;
    int middle = box.from(d) + box.size(d) / 2;
    return LazyStreams.flatMap(
        Stream.of(box.with(d, box.from(d), middle), box.with(d, middle, box.to(d))),
        half -> pieces(half).iterator());
  }

  /** Reads a view's cells in order, in one round trip. */
  public void get(Window view, MemorySegment target) {
    post(view, target, team.memory()::rgetAsync).stream().forEach(team.memory()::await);
  }

  /** Writes them, and waits until they have landed. */
  public void put(Window view, MemorySegment source) {
    post(view, source, team.memory()::rputAsync).stream().forEach(team.memory()::flush);
  }

  private BitSet post(Window view, MemorySegment local, Transfer transfer) {
    BitSet ranks = new BitSet();
    for (int member : view.box().isEmpty() ? new int[0] : grid.membersNear(view.span()).toArray()) {
      Window part = view.restrict(view.within(grid.block(member)));
      if (!part.box().isEmpty()) {
        Box stored = grid.stored(member);
        transfer.post(
            addresses[member] + Packing.offset(stored, part.span()),
            local.asSlice(Packing.offset(view.box(), part.box())),
            Packing.strides(part.box(), d -> part.stride(stored, d), view.box()));
        ranks.set(team.globalRank(member));
      }
    }
    return ranks;
  }

  @Override
  public void free() {
    team.memory().free(ownAddress());
  }
}
