package io.bcl4j.numeric.kernel;

import java.util.Arrays;
import java.util.List;

/**
 * A sparse block in compressed rows, whose size does not depend on its height. {@code rows} lists
 * the stored rows in ascending order. It has all rows with entries, and may have empty ones too.
 * Row {@code rows[i]} has the entries from {@code starts[i]} up to {@code starts[i + 1]}, with
 * ascending columns. The last three arrays may be longer than that needs.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Csr(int height, int width, int[] rows, int[] starts, int[] columns, double[] values) {
  /** Takes entries. */
  public interface EntryConsumer {
    void accept(int row, int column, double value);
  }

  /** A block without its empty columns, and the numbers that the others had. */
  public record Compacted(Csr block, int[] columns) {}

  public static Csr empty(int height, int width) {
    return withRoom(height, width, 0, 0);
  }

  private static Csr withRoom(int height, int width, int rows, long entries) {
    int room = checkEntries(entries);
    return new Csr(
        height, width, new int[rows], new int[rows + 1], new int[room], new double[room]);
  }

  /** Returns a number of entries, or throws if it is too large for a tile or an array. */
  public static int checkEntries(long entries) {
    if (entries > Integer.MAX_VALUE - 8) {
      throw new IllegalArgumentException(
          "a tile or slice would have over two billion entries: choose a smaller one");
    }
    return (int) entries;
  }

  /** Returns the elements of a packed array that are not zero. */
  public static Csr ofDense(int height, int width, double[] elements) {
    Csr block =
        withRoom(height, width, height, Arrays.stream(elements).filter(x -> x != 0).count());
    for (int row = 0, at = 0; row < height; block.starts[++row] = at) {
      block.rows[row] = row;
      for (int column = 0; column < width; column++) {
        if (elements[row * width + column] != 0) {
          block.columns[at] = column;
          block.values[at++] = elements[row * width + column];
        }
      }
    }
    return block;
  }

  /** Returns a block of entries that are sorted by row and column. It keeps the last two arrays. */
  public static Csr ofSorted(
      int height, int width, int[] rowOfEntry, int[] columns, double[] values) {
    int[] rows = new int[rowOfEntry.length];
    int[] starts = new int[rowOfEntry.length + 1];
    int stored = 0;
    for (int at = 0; at < rowOfEntry.length; starts[stored] = ++at) {
      if (at == 0 || rowOfEntry[at] != rowOfEntry[at - 1]) {
        rows[stored++] = rowOfEntry[at];
      }
    }
    return new Csr(
        height,
        width,
        Arrays.copyOf(rows, stored),
        Arrays.copyOf(starts, stored + 1),
        columns,
        values);
  }

  public int entries() {
    return starts[rows.length];
  }

  public long bytes() {
    return (long) entries() * (Double.BYTES + Integer.BYTES) + rows.length * 2L * Integer.BYTES;
  }

  public void forEach(EntryConsumer action) {
    for (int i = 0; i < rows.length; i++) {
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        action.accept(rows[i], columns[at], values[at]);
      }
    }
  }

  /** Returns the row of each entry. */
  public int[] rowOfEachEntry() {
    int[] rowOfEntry = new int[entries()];
    for (int i = 0; i < rows.length; i++) {
      Arrays.fill(rowOfEntry, starts[i], starts[i + 1], rows[i]);
    }
    return rowOfEntry;
  }

  /** Returns the first entry of every row, stored or not, and last the number of entries. */
  public int[] startOfEachRow() {
    int[] all = new int[height + 1];
    int row = 0;
    for (int i = 0; i < rows.length; i++) {
      for (; row <= rows[i]; row++) {
        all[row] = starts[i];
      }
    }
    Arrays.fill(all, row, all.length, entries());
    return all;
  }

  /** Returns a copy whose columns and values have no room to spare. */
  public Csr trimmed() {
    int entries = entries();
    return new Csr(
        height,
        width,
        rows,
        starts,
        Arrays.copyOf(columns, entries),
        Arrays.copyOf(values, entries));
  }

  /**
   * Returns a block of another size with these entries, moved down and to the right. Those that
   * fall outside it are dropped. The result may share arrays with this block.
   */
  public Csr moved(int down, int right, int newHeight, int newWidth) {
    boolean allRowsFit =
        rows.length == 0 || (rows[0] + down >= 0 && rows[rows.length - 1] + down < newHeight);
    if (allRowsFit && right == 0 && newWidth >= width) {
      int[] movedRows = new int[rows.length];
      for (int i = 0; i < rows.length; i++) {
        movedRows[i] = rows[i] + down;
      }
      return new Csr(newHeight, newWidth, movedRows, starts, columns, values);
    }
    Csr moved = withRoom(newHeight, newWidth, rows.length, entries());
    int stored = 0;
    for (int i = 0, count = 0; i < rows.length; i++) {
      int row = rows[i] + down;
      for (int at = starts[i]; row >= 0 && row < newHeight && at < starts[i + 1]; at++) {
        long column = (long) columns[at] + right;
        if (column >= 0 && column < newWidth) {
          moved.columns[count] = (int) column;
          moved.values[count++] = values[at];
        }
      }
      if (count > moved.starts[stored]) {
        moved.rows[stored++] = row;
        moved.starts[stored] = count;
      }
    }
    moved = moved.withFirstRows(stored);
    return moved.entries() < entries() ? moved.trimmed() : moved;
  }

  private Csr withFirstRows(int stored) {
    return new Csr(
        height,
        width,
        Arrays.copyOf(rows, stored),
        Arrays.copyOf(starts, stored + 1),
        columns,
        values);
  }

  /** Returns the sum of one or more blocks of one size. */
  public static Csr sum(List<Csr> blocks) {
    int half = blocks.size() / 2;
    if (half == 0) {
      return blocks.getFirst();
    }
    return liesEachBelowTheLast(blocks)
        ? stacked(blocks)
        : sum(blocks.subList(0, half)).plus(sum(blocks.subList(half, blocks.size())));
  }

  private static boolean liesEachBelowTheLast(List<Csr> blocks) {
    int last = -1;
    for (Csr block : blocks) {
      if (block.rows.length > 0) {
        if (block.rows[0] <= last) {
          return false;
        }
        last = block.rows[block.rows.length - 1];
      }
    }
    return true;
  }

  private static Csr stacked(List<Csr> blocks) {
    Csr all =
        withRoom(
            blocks.getFirst().height,
            blocks.getFirst().width,
            blocks.stream().mapToInt(block -> block.rows.length).sum(),
            blocks.stream().mapToLong(Csr::entries).sum());
    int stored = 0;
    for (Csr block : blocks) {
      int before = all.starts[stored];
      System.arraycopy(block.rows, 0, all.rows, stored, block.rows.length);
      System.arraycopy(block.columns, 0, all.columns, before, block.entries());
      System.arraycopy(block.values, 0, all.values, before, block.entries());
      for (int i = 1; i <= block.rows.length; i++) {
        all.starts[++stored] = before + block.starts[i];
      }
    }
    return all;
  }

  private Csr plus(Csr other) {
    Csr sum =
        withRoom(
            height,
            width,
            Math.min(rows.length + other.rows.length, height),
            Math.min((long) entries() + other.entries(), (long) height * width));
    int stored = 0;
    for (int i = 0, j = 0, own = 0, its = 0, at = 0;
        i < rows.length || j < other.rows.length;
        sum.starts[++stored] = at) {
      int ownRow = i < rows.length ? rows[i] : height;
      int itsRow = j < other.rows.length ? other.rows[j] : height;
      int ownEnd = ownRow <= itsRow ? starts[++i] : own;
      int itsEnd = itsRow <= ownRow ? other.starts[++j] : its;
      sum.rows[stored] = Math.min(ownRow, itsRow);
      for (; own < ownEnd || its < itsEnd; at++) {
        int mine = own < ownEnd ? columns[own] : width;
        int theirs = its < itsEnd ? other.columns[its] : width;
        sum.columns[at] = Math.min(mine, theirs);
        sum.values[at] =
            mine < theirs
                ? values[own++]
                : mine > theirs ? other.values[its++] : values[own++] + other.values[its++];
      }
    }
    return sum.withFirstRows(stored);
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
    return new Compacted(new Csr(height, count, rows, starts, used, values), distinct);
  }
}
