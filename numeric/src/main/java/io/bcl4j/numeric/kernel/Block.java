package io.bcl4j.numeric.kernel;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import java.lang.foreign.MemorySegment;

/**
 * A dense block, row by row.
 *
 * @param stride the doubles from the start of one row to that of the next
 */
public record Block(MemorySegment data, int height, int width, int stride) {
  /** Returns one whose rows have no gaps between them. */
  public static Block packed(MemorySegment data, int height, int width) {
    return new Block(data, height, width, width);
  }

  void read(int row, int column, double[] target, int count) {
    MemorySegment.copy(data, JAVA_DOUBLE, offset(row, column), target, 0, count);
  }

  void write(int row, int column, double[] source, int count) {
    MemorySegment.copy(source, 0, data, JAVA_DOUBLE, offset(row, column), count);
  }

  long offset(int row, int column) {
    return ((long) row * stride + column) * Double.BYTES;
  }
}
