package io.bcl4j.graph.kernel;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.core.kit.Storage;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;

/** Zeroed global memory that a kernel works on in place. Like any container, it closes safely. */
record Workspace(Container<Storage> container, List<Long> addresses, MemorySegment segment)
    implements AutoCloseable {
  static final String PURPOSE = "a graph's kernel";

  /** Collective. Returns whether all members can work on the first one's memory. */
  static boolean canBeShared(Team team) {
    return team.allReduce(
            ContainerMemory.of(team).mapped(team.globalRank(0)).isPresent() ? 1 : 0, Math::min)
        == 1;
  }

  /** Collective. Gives each member memory of its own, or all the same. */
  static Workspace open(Team team, boolean shared, long bytes) {
    ContainerMemory memory = ContainerMemory.of(team);
    long[] addresses =
        Agreement.allocate(team, shared && team.rank() > 0 ? 0 : bytes + Long.BYTES, PURPOSE);
    long own = addresses[team.rank()];
    Container<Storage> container =
        Container.create(
            team, "workspace", "of " + PURPOSE, () -> own == 0 ? () -> {} : () -> memory.free(own));
    return new Workspace(
        container,
        Arrays.stream(addresses).boxed().toList(),
        shared
            ? memory
                .mapped(team.globalRank(0))
                .orElseThrow()
                .asSlice(ContainerMemory.offsetOf(addresses[0]), bytes)
            : memory.localSegment(own, bytes));
  }

  @Override
  public void close() {
    container.close();
  }
}
