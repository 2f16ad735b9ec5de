package io.bcl4j.numeric.kernel;

import java.util.Arrays;

/**
 * Gustavson's product, for one thread: each row is summed up in a dense array. A bit marks each
 * column that is in use and a second level each word of those, so the row is read off in order.
 */
public final class SparseBySparse {
  /**
   * A block that is wider than this loses its empty columns first, which bounds the dense array.
   */
  private static final int WIDE = 1 << 18;

  private double[] sums = {};
  private long[] marks = {};
  private long[] markedWords = {};
  private int[] columns = {};
  private double[] values = {};

  /** Returns a times b, in arrays that the next call overwrites. */
  public Csr multiply(Csr a, Csr b) {
    if (b.width() <= WIDE || b.width() <= b.entries()) {
      return multiplyNarrow(a, b);
    }
    Csr.Compacted narrow = b.compacted();
    Csr product = multiplyNarrow(a, narrow.block());
    for (int at = 0; at < product.entries(); at++) {
      columns[at] = narrow.columns()[columns[at]];
    }
    return new Csr(a.height(), b.width(), product.starts(), columns, values);
  }

  private Csr multiplyNarrow(Csr a, Csr b) {
    if (sums.length < b.width()) {
      sums = new double[b.width()];
      marks = new long[Math.ceilDiv(sums.length, Long.SIZE)];
      markedWords = new long[Math.ceilDiv(marks.length, Long.SIZE)];
    }
    int[] starts = new int[a.height() + 1];
    for (int row = 0; row < a.height(); row++) {
      long products = 0;
      for (int at = a.starts()[row]; at < a.starts()[row + 1]; at++) {
        products += addRow(a.values()[at], b, a.columns()[at]);
      }
      long needed = starts[row] + Math.min(products, b.width());
      if (needed > columns.length) {
        int room = Csr.checkEntries(needed + needed / 2);
        values = Arrays.copyOf(values, room);
        columns = Arrays.copyOf(columns, room);
      }
      starts[row + 1] = products == 0 ? starts[row] : takeRow(starts[row]);
    }
    return new Csr(a.height(), b.width(), starts, columns, values);
  }

  /** Returns the row's length. */
  private int addRow(double factor, Csr b, int row) {
    int[] itsColumns = b.columns();
    double[] itsValues = b.values();
    int start = b.starts()[row];
    int end = b.starts()[row + 1];
    for (int at = start; at < end; at++) {
      int column = itsColumns[at];
      sums[column] += factor * itsValues[at];
      marks[column >>> 6] |= 1L << column;
      markedWords[column >>> 12] |= 1L << (column >>> 6);
    }
    return end - start;
  }

  /** Moves the sums to the result from an entry on, and returns the entry after them. */
  private int takeRow(int start) {
    int at = start;
    for (int group = 0; group < markedWords.length; group++) {
      for (long words = markedWords[group]; words != 0; words &= words - 1) {
        int word = group * Long.SIZE + Long.numberOfTrailingZeros(words);
        for (long bits = marks[word]; bits != 0; bits &= bits - 1) {
          int column = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
          columns[at] = column;
          values[at++] = sums[column];
          sums[column] = 0;
        }
        marks[word] = 0;
      }
      markedWords[group] = 0;
    }
    return at;
  }
}
