package io.bcl4j.graph.kernel;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.bcl4j.core.Team;
import io.bcl4j.graph.store.Store;
import java.lang.foreign.MemorySegment;

/** One forest in mapped memory, on which all ranks work in place. */
final class SharedForest implements Forest {
  private final Team team;
  private final Workspace workspace;
  private final UnionFind sets;

  SharedForest(Store graph) {
    this.team = graph.team();
    this.workspace = Workspace.open(team, true, (long) graph.vertices() * Integer.BYTES);
    this.sets = new UnionFind(workspace.segment());
  }

  @Override
  public void link(int[] pairs) {
    for (int i = 0; i < pairs.length; i += 2) {
      sets.link(pairs[i], pairs[i + 1]);
    }
  }

  @Override
  public void findRoots(int from, int to, MemorySegment roots) {
    team.barrier();
    for (int vertex = from; vertex < to; vertex++) {
      roots.setAtIndex(JAVA_INT, vertex - from, sets.rootOf(vertex));
    }
    team.barrier();
  }

  @Override
  public void close() {
    workspace.close();
  }
}
