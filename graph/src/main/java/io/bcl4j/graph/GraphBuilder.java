package io.bcl4j.graph;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.graph.DGraph.Trait;
import io.bcl4j.graph.store.Assembly;
import io.bcl4j.graph.store.Edge;
import io.bcl4j.graph.store.Labels;
import io.bcl4j.graph.store.LongList;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Makes a graph of all ranks' edges. Each rank adds any edges, from any thread, and then all call
 * {@link #build}. Until then they are on its heap, at 8 bytes each, or 16 with weights. Building
 * takes twice that.
 *
 * <p>A loop only adds its vertex. Repeated edges become one. In a {@linkplain Trait#NAMED named}
 * graph an id stands for its decimal digits; any other graph refuses names with an {@link
 * IllegalArgumentException}, as one without {@linkplain Trait#WEIGHTED weights} does a weight but
 * 1.
 */
public final class GraphBuilder {
  private static final int CHUNK_LENGTH = 1 << 14;

  private final Team team;
  private final boolean directed;
  private final boolean weighted;
  private final boolean named;
  private final LongList edges = new LongList(CHUNK_LENGTH);
  private @Nullable Labels labels = new Labels();

  private GraphBuilder(Team team, List<Trait> traits) {
    this.team = Objects.requireNonNull(team, "team");
    this.directed = traits.contains(Trait.DIRECTED);
    this.weighted = traits.contains(Trait.WEIGHTED);
    this.named = traits.contains(Trait.NAMED);
  }

  /** Starts this rank's part of a graph. All ranks pass the same traits. */
  public static GraphBuilder of(Team team, Trait... traits) {
    return new GraphBuilder(team, List.of(traits));
  }

  /** Adds a vertex, which need not have an edge. */
  public GraphBuilder addVertex(long id) {
    return addEdge(id, id);
  }

  /** Adds a vertex, which need not have an edge. */
  public GraphBuilder addVertex(String name) {
    return addEdge(name, name);
  }

  /** Adds an edge of weight 1, and its vertices. */
  public GraphBuilder addEdge(long source, long target) {
    return addEdge(source, target, 1);
  }

  /** Adds an edge of weight 1, and its vertices. */
  public GraphBuilder addEdge(String source, String target) {
    return addEdge(source, target, 1);
  }

  /** Adds an edge, and its vertices. */
  public synchronized GraphBuilder addEdge(long source, long target, double weight) {
    if (named) {
      addEdge(Long.toString(source), Long.toString(target), weight);
    } else {
      Labels open = labelsFor(weight);
      add(open.codeOf(source), open.codeOf(target), weight);
    }
    return this;
  }

  /** Adds an edge, and its vertices. */
  public synchronized GraphBuilder addEdge(String source, String target, double weight) {
    Objects.requireNonNull(source, "source");
    Objects.requireNonNull(target, "target");
    if (!named) {
      throw new IllegalArgumentException(
          "a graph needs the trait NAMED for a vertex like '" + source + "'");
    }
    Labels open = labelsFor(weight);
    add(open.codeOf(source), open.codeOf(target), weight);
    return this;
  }

  private Labels labelsFor(double weight) {
    if (weight != 1 && !weighted) {
      throw new IllegalArgumentException(
          "a graph needs the trait WEIGHTED for a weight like " + weight);
    } else if (labels == null) {
      throw new IllegalStateException("this GraphBuilder has been used to build a graph");
    }
    return labels;
  }

  private void add(int source, int target, double weight) {
    if (source != target) {
      edges.add(Edge.of(source, target));
      if (weighted) {
        edges.add(Double.doubleToRawLongBits(weight));
      }
    }
  }

  /** Collective. Builds the graph, in which a repeated edge has the least of its weights. */
  public DGraph build() {
    return build(Math::min);
  }

  /**
   * Collective. Builds the graph. The builder is used up, also if this throws.
   *
   * @param merge combines the weights of a repeated edge, in any order, as {@code Double::sum} does
   * @throws io.bcl4j.core.OutOfGlobalMemoryException on all ranks, if one has no room
   * @throws IllegalArgumentException on all ranks, if their traits differ, or there are more than
   *     two billion vertices
   */
  public DGraph build(DoubleBinaryOperator merge) {
    Objects.requireNonNull(merge, "merge");
    Agreement.same(
        team,
        "a DGraph (directed: %b, weighted: %b, named: %b)".formatted(directed, weighted, named));
    Labels codes = useUp();
    Assembly assembly = new Assembly(team, directed, weighted, edges, merge);
    return new DGraph(named ? assembly.fromNames(codes) : assembly.fromIds(codes));
  }

  private synchronized Labels useUp() {
    Labels last = labelsFor(1);
    labels = null;
    return last;
  }
}
