package io.bcl4j.graph.kernel;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * A kernel's arrays that grow with the graph, and therefore lie in global memory. Unlike a {@link
 * Workspace}, they are used only by their own rank, so closing is not collective.
 */
final class Scratch implements AutoCloseable {
  private final Team team;
  private final Deque<Long> addresses = new ArrayDeque<>();

  Scratch(Team team) {
    this.team = team;
  }

  /** Collective. Returns zeroed memory, or throws on all ranks if one has no room. */
  MemorySegment allocate(long count, int bytesEach) {
    long bytes = count * bytesEach;
    long address = Agreement.allocate(team, bytes + Long.BYTES, Workspace.PURPOSE)[team.rank()];
    addresses.push(address);
    return team.memory().localSegment(address, bytes);
  }

  @Override
  public void close() {
    try {
      while (!addresses.isEmpty()) {
        team.memory().free(addresses.pop());
      }
    } catch (JobFailedException _) {
      // The memory goes with the job.
    }
  }
}
