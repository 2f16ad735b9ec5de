package io.bcl4j.numeric.product;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import io.bcl4j.containers.DArray;
import io.bcl4j.numeric.kernel.Csr;
import io.bcl4j.numeric.kernel.Segments;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.SparseTiles;
import io.bcl4j.numeric.tiles.Tiles;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/**
 * The elements of a vector that this rank's tiles in one column of tiles need, outside the heap. A
 * bit marks each needed column, and the elements lie side by side in the order of those bits. If
 * they fill an eighth of their span, they keep their gaps instead, which makes them faster to find.
 *
 * <p>Long runs of columns are fetched as ranges, and the other elements one by one. An element
 * costs much less as part of a range. So where at least an eighth of a group of 512 columns is
 * needed, the gaps between those are fetched too.
 */
final class VectorCopy {
  private static final int GROUP_WORDS = 8;
  private static final int DENSE_GROUP = GROUP_WORDS * Long.SIZE / 8;
  private static final int SHORTEST_RANGE = 64;
  private static final int SINGLES_AT_ONCE = 1 << 14;

  private static final int PACKED = -1;

  private final int width;
  private final int words;
  private final MemorySegment marks;

  /** For each word of marks, the number of marks in the words before it. */
  private final MemorySegment marksBefore;

  private final MemorySegment elements;

  /** The column of the first element if the gaps are kept, and else {@link #PACKED}. */
  private final int firstOfSpan;

  /** Fetches the elements for some tiles of this rank, which all have the same columns. */
  VectorCopy(SparseTiles a, List<Area> tiles, DArray<Double> x, Arena arena) {
    this.width = tiles.getFirst().width();
    this.words = Math.ceilDiv(width, Long.SIZE);
    this.marks = arena.allocate(JAVA_LONG, words);
    this.marksBefore = arena.allocate(JAVA_INT, words);
    for (Area tile : tiles) {
      if (next(0, false) < width) {
        mark(a.ownColumns(tile));
      }
    }
    markGapsInDenseGroups();
    int count = 0;
    int end = 0;
    for (int word = 0; word < words; word++) {
      marksBefore.setAtIndex(JAVA_INT, word, count);
      count += Long.bitCount(word(word));
      end = endOfMarks(word, end);
    }
    int first = next(0, true);
    this.firstOfSpan = count >= (end - first) / 8 ? first : PACKED;
    this.elements = arena.allocate(JAVA_DOUBLE, firstOfSpan == PACKED ? count : end - first);
    fetch(x, tiles.getFirst().column(), count);
  }

  private long word(int word) {
    return marks.getAtIndex(JAVA_LONG, word);
  }

  /** Returns the column after a word's last mark, or another number if it has none. */
  private int endOfMarks(int word, int otherwise) {
    long bits = word(word);
    return bits == 0 ? otherwise : (word + 1) * Long.SIZE - Long.numberOfLeadingZeros(bits);
  }

  private void mark(MemorySegment columns) {
    MemorySegment source = Segments.exactly(columns);
    MemorySegment target = Segments.exactly(marks);
    for (int i = 0, count = (int) (source.byteSize() / Integer.BYTES); i < count; i++) {
      int column = source.getAtIndex(JAVA_INT_UNALIGNED, i);
      long bits = target.getAtIndex(JAVA_LONG_UNALIGNED, column >>> 6);
      target.setAtIndex(JAVA_LONG_UNALIGNED, column >>> 6, bits | (1L << column));
    }
  }

  private void markGapsInDenseGroups() {
    int runEnd = -1; // The end of the marks in the group before, if that is dense.
    for (int group = 0; group < words; group += GROUP_WORDS) {
      int count = 0;
      int end = 0;
      for (int word = group; word < Math.min(words, group + GROUP_WORDS); word++) {
        count += Long.bitCount(word(word));
        end = endOfMarks(word, end);
      }
      if (count >= DENSE_GROUP) {
        markRange(runEnd >= 0 ? runEnd : next(group * Long.SIZE, true), end);
      }
      runEnd = count >= DENSE_GROUP ? end : -1;
    }
  }

  private void markRange(int from, int to) {
    int lastWord = (to - 1) >>> 6;
    long mask = -1L << from;
    for (int word = from >>> 6; word <= lastWord; word++, mask = -1L) {
      long bits = word == lastWord ? mask & (-1L >>> -to) : mask;
      marks.setAtIndex(JAVA_LONG, word, word(word) | bits);
    }
  }

  /** Returns the first column from one on that is marked, or unmarked; or else the width. */
  private int next(int from, boolean marked) {
    long mask = -1L << from;
    for (int word = from >>> 6; word < words; word++, mask = -1L) {
      long found = (marked ? word(word) : ~word(word)) & mask;
      if (found != 0) {
        return Math.min(width, word * Long.SIZE + Long.numberOfTrailingZeros(found));
      }
    }
    return width;
  }

  /** Returns where the element of a marked column lies. */
  private int position(int column) {
    if (firstOfSpan != PACKED) {
      return column - firstOfSpan;
    }
    return marksBefore.getAtIndex(JAVA_INT, column >>> 6)
        + Long.bitCount(word(column >>> 6) & ((1L << column) - 1));
  }

  /** The elements pass through the heap, as a backend may fill a target on a thread of its own. */
  private void fetch(DArray<Double> x, long firstColumn, int count) {
    double[] buffer = new double[Math.min(count, Tiles.AT_ONCE)];
    long[] singles = new long[Math.min(count, SINGLES_AT_ONCE) + SHORTEST_RANGE];
    int waiting = 0;
    for (int from = next(0, true), to; from < width; from = next(to, true)) {
      to = next(from, false);
      if (to - from < SHORTEST_RANGE) {
        for (int column = from; column < to; column++) {
          singles[waiting++] = firstColumn + column;
        }
      } else {
        for (int column = from; column < to; column += buffer.length) {
          int length = Math.min(buffer.length, to - column);
          x.getRange(firstColumn + column, firstOf(buffer, length));
          MemorySegment.copy(
              buffer, 0, elements, JAVA_DOUBLE, (long) position(column) * Double.BYTES, length);
        }
      }
      if (waiting >= SINGLES_AT_ONCE) {
        fetchSingles(x, firstColumn, Arrays.copyOf(singles, waiting), buffer);
        waiting = 0;
      }
    }
    fetchSingles(x, firstColumn, Arrays.copyOf(singles, waiting), buffer);
  }

  private void fetchSingles(DArray<Double> x, long firstColumn, long[] indices, double[] buffer) {
    x.getAll(indices, firstOf(buffer, indices.length));
    for (int i = 0; i < indices.length; i++) {
      elements.setAtIndex(JAVA_DOUBLE, position((int) (indices[i] - firstColumn)), buffer[i]);
    }
  }

  private static MemorySegment firstOf(double[] buffer, int length) {
    return MemorySegment.ofArray(buffer).asSlice(0, (long) length * Double.BYTES);
  }

  /**
   * Adds some rows of one of the tiles times the vector to y. A row that goes on in the next block
   * keeps its sum, so the rounding does not depend on where the blocks end.
   */
  void multiplyAdd(Iterator<Csr> blocks, double[] y) {
    int row = 0;
    double sum = 0;
    while (blocks.hasNext()) {
      Csr block = blocks.next();
      for (int i = 0; i < block.rows().length; i++) {
        if (block.rows()[i] != row) {
          y[row] += sum;
          row = block.rows()[i];
          sum = 0;
        }
        sum = addRow(sum, block, i);
      }
    }
    y[row] += sum;
  }

  private double addRow(double before, Csr block, int index) {
    int[] columns = block.columns();
    double[] values = block.values();
    MemorySegment x = Segments.exactly(elements);
    double sum = before;
    for (int at = block.starts()[index], end = block.starts()[index + 1]; at < end; at++) {
      sum += values[at] * x.getAtIndex(JAVA_DOUBLE_UNALIGNED, position(columns[at]));
    }
    return sum;
  }
}
