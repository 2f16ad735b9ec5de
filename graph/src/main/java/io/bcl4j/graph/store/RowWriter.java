package io.bcl4j.graph.store;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Spill;
import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.util.function.DoubleBinaryOperator;

/**
 * Turns a rank's sorted edges into rows without repeats. The targets and weights wait in global
 * memory, since their arrays can only be made once all ranks have counted them.
 */
final class RowWriter implements RowSorter.Output, AutoCloseable {
  private static final int EDGES_PER_CHUNK = 4096;

  private final MemorySegment offsets;
  private final int foreignRows;
  private final int targetBits;
  private final boolean weighted;
  private final DoubleBinaryOperator merge;
  private final Spill targets;
  private final LongSpill weights;
  private final byte[] chunk = new byte[EDGES_PER_CHUNK * Integer.BYTES];
  private long count;
  private long lastKey = -1;

  /** The weight of the last edge, which a repeat may still change. */
  private double lastWeight;

  /** The number of own vertices whose offset has been written. */
  private long started;

  /** Takes this rank's part of the array of offsets. */
  RowWriter(
      Team team,
      Partition partition,
      MemorySegment offsets,
      int targetBits,
      boolean weighted,
      DoubleBinaryOperator merge) {
    this.offsets = offsets;
    this.foreignRows = partition.firstVertex(team.rank()) - partition.firstRow(team.rank());
    this.targetBits = targetBits;
    this.weighted = weighted;
    this.merge = merge;
    this.targets = new Spill(team, Assembly.PURPOSE);
    this.weights = new LongSpill(team, LongSpill.CHUNK_BYTES);
  }

  @Override
  public void write(long[] edges, int length) {
    int words = weighted ? 2 : 1;
    if (weighted) {
      mergeWeights(edges, length);
    }
    for (int from = 0; from < length; from += words * EDGES_PER_CHUNK) {
      int kept = keepDistinct(edges, from, Math.min(from + words * EDGES_PER_CHUNK, length), words);
      targets.add(chunk, 0, kept * Integer.BYTES);
      count += kept;
    }
  }

  private void mergeWeights(long[] edges, int length) {
    long last = lastKey;
    for (int i = 0; i < length; i += 2) {
      double weight = Double.longBitsToDouble(edges[i + 1]);
      if (edges[i] != last && last >= 0) {
        weights.add(Double.doubleToRawLongBits(lastWeight));
      }
      lastWeight = edges[i] == last ? merge.applyAsDouble(lastWeight, weight) : weight;
      last = edges[i];
    }
  }

  /** Puts the targets of some edges into the chunk, and returns their number. */
  private int keepDistinct(long[] edges, int from, int to, int words) {
    long targetMask = (1L << targetBits) - 1;
    long last = lastKey;
    int kept = 0;
    for (int i = from; i < to; i += words) {
      long key = edges[i];
      if (key != last) {
        if ((key ^ last) >>> targetBits != 0) {
          startRows((key >>> targetBits) - foreignRows + 1, count + kept);
        }
        LittleEndian.setInt(chunk, kept++ * Integer.BYTES, (int) (key & targetMask));
        last = key;
      }
    }
    lastKey = last;
    return kept;
  }

  private void startRows(long end, long offset) {
    while (started < end) {
      offsets.setAtIndex(JAVA_LONG, started++, offset);
    }
  }

  /** Completes the last row and the empty ones after it. */
  void finish() {
    startRows(offsets.byteSize() / Long.BYTES, count);
    if (weighted && count > 0) {
      weights.add(Double.doubleToRawLongBits(lastWeight));
    }
  }

  /** Returns the number of distinct edges. */
  long count() {
    return count;
  }

  /** Adds the number of edges on earlier ranks to each offset. */
  void shiftOffsets(long earlier) {
    for (long i = 0; earlier > 0 && i < started; i++) {
      offsets.setAtIndex(JAVA_LONG, i, offsets.getAtIndex(JAVA_LONG, i) + earlier);
    }
  }

  void moveTargetsTo(MemorySegment array) {
    targets.drain(appendingTo(array));
  }

  void moveWeightsTo(MemorySegment array) {
    weights.drain(appendingTo(array));
  }

  private static Spill.Visitor appendingTo(MemorySegment array) {
    long[] at = {0};
    return (bytes, length) -> {
      MemorySegment.copy(bytes, 0, array, JAVA_BYTE, at[0], length);
      at[0] += length;
    };
  }

  @Override
  public void close() {
    targets.close();
    weights.close();
  }
}
