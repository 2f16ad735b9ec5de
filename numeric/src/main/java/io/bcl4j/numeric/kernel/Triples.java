package io.bcl4j.numeric.kernel;

import java.util.Arrays;

/** The entries of a block in any order, as they are gathered. */
public final class Triples {
  private int[] rows = new int[4];
  private int[] columns = new int[4];
  private double[] values = new double[4];
  private int count;

  public void add(int row, int column, double value) {
    if (count == rows.length) {
      int room = Csr.checkEntries(count + count / 2L);
      values = Arrays.copyOf(values, room);
      columns = Arrays.copyOf(columns, room);
      rows = Arrays.copyOf(rows, room);
    }
    rows[count] = row;
    columns[count] = column;
    values[count++] = value;
  }

  /** Sorts them, and adds up those at one place in the order in which they came. */
  public Csr toCsr(int height, int width) {
    int[] ends = new int[height + 1];
    for (int i = 0; i < count; i++) {
      ends[rows[i] + 1]++;
    }
    Arrays.parallelPrefix(ends, Integer::sum);
    long[] order = new long[count]; // A column above the entry's index.
    for (int i = 0; i < count; i++) {
      order[ends[rows[i]]++] = ((long) columns[i] << Integer.SIZE) | i;
    }
    Csr block = Csr.withRoom(height, width, count);
    for (int row = 0, next = 0, at = 0; row < height; block.starts()[++row] = at) {
      Arrays.sort(order, next, ends[row]);
      for (; next < ends[row]; next++) {
        int entry = (int) order[next];
        if (at > block.starts()[row] && block.columns()[at - 1] == columns[entry]) {
          block.values()[at - 1] += values[entry];
        } else {
          block.columns()[at] = columns[entry];
          block.values()[at++] = values[entry];
        }
      }
    }
    return block;
  }
}
