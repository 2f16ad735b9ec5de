package io.bcl4j.numeric.tiles;

import java.util.ArrayList;
import java.util.List;

/** A rectangle of a matrix, by its first element and its size. */
public record Area(long row, long column, int height, int width) {
  public long elements() {
    return (long) height * width;
  }

  public Area transposed() {
    return new Area(column, row, width, height);
  }

  /** Cuts it wherever the row or the column is a multiple of a step. The parts go row by row. */
  public List<Area> cut(int rowStep, int columnStep) {
    List<Area> parts = new ArrayList<>();
    for (long top = row, bottom; top < row + height; top = bottom) {
      bottom = Math.min(row + height, (top / rowStep + 1) * rowStep);
      for (long left = column, right; left < column + width; left = right) {
        right = Math.min(column + width, (left / columnStep + 1) * columnStep);
        parts.add(new Area(top, left, (int) (bottom - top), (int) (right - left)));
      }
    }
    return parts;
  }

  /** Returns an array for its elements. */
  public double[] newArray() {
    if (elements() > Integer.MAX_VALUE - 8) {
      throw new IllegalArgumentException(
          "a slice of " + height + " by " + width + " is too large for an array");
    }
    return new double[(int) elements()];
  }
}
