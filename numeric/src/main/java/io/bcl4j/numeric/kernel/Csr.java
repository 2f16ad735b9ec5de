package io.bcl4j.numeric.kernel;

import java.util.Arrays;
import java.util.List;

/**
 * A sparse block in compressed rows. Row r has the entries from {@code starts[r]} up to {@code
 * starts[r + 1]}, with ascending columns. The last two arrays may be longer than that needs.
 */
@SuppressWarnings("ArrayRecordComponent") // It is compared by sameEntries.
public record Csr(int height, int width, int[] starts, int[] columns, double[] values) {
  /** Takes entries. */
  public interface EntryConsumer {
    void accept(int row, int column, double value);
  }

  /** A block without its empty columns, and the numbers that the others had. */
  public record Compacted(Csr block, int[] columns) {}

  /** Returns an empty one with room for some entries. */
  public static Csr withRoom(int height, int width, long entries) {
    int room = checkEntries(entries);
    return new Csr(height, width, new int[height + 1], new int[room], new double[room]);
  }

  static int checkEntries(long entries) {
    if (entries > Integer.MAX_VALUE - 8) {
      throw new IllegalArgumentException(
          "a tile or slice would have over two billion entries: choose a smaller one");
    }
    return (int) entries;
  }

  /** Returns the elements of a packed array that are not zero. */
  public static Csr ofDense(int height, int width, double[] elements) {
    Csr block = withRoom(height, width, Arrays.stream(elements).filter(x -> x != 0).count());
    for (int row = 0, at = 0; row < height; block.starts[++row] = at) {
      for (int column = 0; column < width; column++) {
        if (elements[row * width + column] != 0) {
          block.columns[at] = column;
          block.values[at++] = elements[row * width + column];
        }
      }
    }
    return block;
  }

  public int entries() {
    return starts[height];
  }

  public long bytes() {
    return (long) entries() * (Double.BYTES + Integer.BYTES) + (height + 1L) * Integer.BYTES;
  }

  public void forEach(EntryConsumer action) {
    for (int row = 0; row < height; row++) {
      for (int at = starts[row]; at < starts[row + 1]; at++) {
        action.accept(row, columns[at], values[at]);
      }
    }
  }

  /** Returns the row of an entry. */
  public int rowOf(int entry) {
    int row = 0;
    for (int step = Integer.highestOneBit(height); step > 0; step /= 2) {
      row += step < height - row && starts[row + step] <= entry ? step : 0;
    }
    return row;
  }

  /** Returns a copy whose arrays have no room to spare. */
  public Csr trimmed() {
    return new Csr(
        height, width, starts, Arrays.copyOf(columns, entries()), Arrays.copyOf(values, entries()));
  }

  public Csr withoutZeros() {
    Triples kept = new Triples();
    forEach(
        (row, column, value) -> {
          if (value != 0) {
            kept.add(row, column, value);
          }
        });
    return kept.toCsr(height, width);
  }

  public boolean sameEntries(Csr other) {
    return Arrays.equals(starts, other.starts)
        && Arrays.equals(columns, 0, entries(), other.columns, 0, entries())
        && Arrays.equals(values, 0, entries(), other.values, 0, entries());
  }

  /**
   * Returns a block of another size with these entries, moved down and to the right. Those that
   * fall beside it are dropped. All rows must fit.
   */
  public Csr moved(int down, int right, int newHeight, int newWidth) {
    if (down == 0 && right == 0 && newHeight == height && newWidth == width) {
      return this;
    }
    Csr moved = withRoom(newHeight, newWidth, entries());
    int count = 0;
    for (int row = 0; row < height; moved.starts[down + ++row] = count) {
      for (int at = starts[row]; at < starts[row + 1]; at++) {
        long column = (long) columns[at] + right;
        if (column >= 0 && column < newWidth) {
          moved.columns[count] = (int) column;
          moved.values[count++] = values[at];
        }
      }
    }
    Arrays.fill(moved.starts, down + height, newHeight + 1, count);
    return count < entries() ? moved.trimmed() : moved;
  }

  /** Returns blocks of one width, each below the one before. */
  public static Csr stacked(List<Csr> blocks) {
    if (blocks.size() == 1) {
      return blocks.getFirst();
    }
    Csr all =
        withRoom(
            blocks.stream().mapToInt(Csr::height).sum(),
            blocks.getFirst().width,
            blocks.stream().mapToLong(Csr::entries).sum());
    int top = 0;
    for (Csr block : blocks) {
      int before = all.starts[top];
      System.arraycopy(block.columns, 0, all.columns, before, block.entries());
      System.arraycopy(block.values, 0, all.values, before, block.entries());
      for (int row = 1; row <= block.height; row++) {
        all.starts[++top] = before + block.starts[row];
      }
    }
    return all;
  }

  /** Returns the sum of one or more blocks of one size. */
  public static Csr sum(List<Csr> blocks) {
    int half = blocks.size() / 2;
    return half == 0
        ? blocks.getFirst()
        : sum(blocks.subList(0, half)).plus(sum(blocks.subList(half, blocks.size())));
  }

  /** Returns the sum with a block of the same size. */
  public Csr plus(Csr other) {
    Csr sum =
        withRoom(
            height, width, Math.min((long) entries() + other.entries(), (long) height * width));
    for (int row = 0, own = 0, its = 0, at = 0; row < height; sum.starts[++row] = at) {
      for (; own < starts[row + 1] || its < other.starts[row + 1]; at++) {
        int mine = own < starts[row + 1] ? columns[own] : width;
        int theirs = its < other.starts[row + 1] ? other.columns[its] : width;
        sum.columns[at] = Math.min(mine, theirs);
        sum.values[at] =
            mine < theirs
                ? values[own++]
                : mine > theirs ? other.values[its++] : values[own++] + other.values[its++];
      }
    }
    return sum;
  }

  public Compacted compacted() {
    int[] used = Arrays.copyOf(columns, entries());
    Arrays.sort(used);
    int count = 0;
    for (int column : used) {
      if (count == 0 || used[count - 1] != column) {
        used[count++] = column;
      }
    }
    int[] distinct = Arrays.copyOf(used, count);
    Arrays.setAll(used, at -> Arrays.binarySearch(distinct, columns[at]));
    return new Compacted(new Csr(height, count, starts, used, values), distinct);
  }

  /** Adds this times x to y. */
  public void multiplyAdd(double[] x, double[] y) {
    for (int row = 0; row < height; row++) {
      double sum = 0;
      for (int at = starts[row], end = starts[row + 1]; at < end; at++) {
        sum += values[at] * x[columns[at]];
      }
      y[row] += sum;
    }
  }
}
