package io.bcl4j.graph.store;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Storage;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * All of a graph's arrays. Vertices are numbered in the order of their labels, which are {@code
 * Long}s or {@code String}s. An undirected graph has each edge both ways, and one {@link Csr}.
 *
 * @param arrays close after the container that holds this
 */
public record Store(Team team, DArray<?> labels, Csr out, Csr in, List<DArray<?>> arrays)
    implements Storage {
  public Partition partition() {
    return out.partition();
  }

  public int vertices() {
    return partition().vertices();
  }

  /** Returns this rank's first own vertex. */
  public int first() {
    return partition().firstVertex(team.rank());
  }

  /** Returns the vertex after this rank's last. */
  public int end() {
    return partition().firstVertex(team.rank() + 1);
  }

  @SuppressWarnings("ReferenceEquality") // The very same arrays.
  public boolean directed() {
    return in != out;
  }

  public boolean weighted() {
    return out.weights() != null;
  }

  public boolean named() {
    return labels.codec().equals(Codecs.STRING);
  }

  /** Returns what holds each edge at both its ends. */
  public List<Csr> bothWays() {
    return directed() ? List.of(out, in) : List.of(out);
  }

  /** Collective. Makes an array with an element for each vertex, on its owner. */
  public <T> DArray<T> newValues(Codec<T> codec) {
    return DArray.create(team, codec, vertices(), partition().distribution(0));
  }

  /** Collective. Makes an array for the vertices, from the value of each of this rank's own. */
  public DArray<Long> newValues(IntUnaryOperator valueOfVertex) {
    DArray<Long> values = newValues(Codecs.LONG);
    MemorySegment own = values.localSegment();
    for (int i = 0, first = first(), count = end() - first; i < count; i++) {
      own.setAtIndex(JAVA_LONG, i, valueOfVertex.applyAsInt(first + i));
    }
    team.barrier();
    return values;
  }

  @Override
  public void free() {}
}
