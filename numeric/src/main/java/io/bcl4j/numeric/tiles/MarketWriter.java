package io.bcl4j.numeric.tiles;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.io.TextFiles;
import io.bcl4j.numeric.tiles.PlacedBlock.Entry;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Writes a Matrix Market file.
 *
 * @param field {@code real}, {@code integer} or {@code pattern}
 * @param symmetric whether only the lower triangle is written
 */
public record MarketWriter(Tiles matrix, boolean array, String field, boolean symmetric) {
  private static final int ELEMENTS_AT_ONCE = 1 << 18;

  /** Collective. */
  public void write(Path file) {
    Team team = matrix.team();
    if (symmetric) {
      checkSymmetry();
    }
    String banner =
        "%%%%MatrixMarket matrix %s %s %s"
            .formatted(array ? "array" : "coordinate", field, symmetric ? "symmetric" : "general");
    String size =
        matrix.layout().rows()
            + " "
            + matrix.layout().columns()
            + (array ? "" : " " + countEntries());
    Stream<String> head = team.rank() == 0 ? Stream.of(banner, size) : Stream.empty();
    TextFiles.write(
        team, file, Stream.concat(head, array ? elements() : written().map(this::line)));
  }

  private void checkSymmetry() {
    Layout layout = matrix.layout();
    if (layout.rows() != layout.columns()) {
      throw new IllegalArgumentException("a matrix of " + layout.size() + " is not symmetric");
    }
    Tiles mirror = matrix.transposed(layout);
    try {
      Agreement.together(
          matrix.team(),
          "comparing a matrix with its transpose",
          () -> {
            if (!matrix.own().allMatch(tile -> sameEntries(mirror, tile))) {
              throw new IllegalArgumentException("the matrix is not symmetric");
            }
          });
    } finally {
      mirror.free();
    }
  }

  private boolean sameEntries(Tiles mirror, Area tile) {
    Iterator<Entry> others = compared(mirror, tile).iterator();
    return compared(matrix, tile).allMatch(entry -> others.hasNext() && entry.equals(others.next()))
        && !others.hasNext();
  }

  /** An entry of zero matters only to a pattern. */
  private Stream<Entry> compared(Tiles tiles, Area tile) {
    return PlacedBlock.entries(PlacedBlock.of(tiles, tile))
        .filter(entry -> entry.value() != 0 || field.equals("pattern"));
  }

  private boolean isWritten(long row, long column) {
    return !symmetric || row >= column;
  }

  private long countEntries() {
    long[] count = {0};
    Agreement.together(matrix.team(), "counting entries", () -> count[0] = written().count());
    return matrix.team().allReduce(count[0], Long::sum);
  }

  private Stream<Entry> written() {
    return PlacedBlock.entries(PlacedBlock.ownOf(matrix))
        .filter(entry -> isWritten(entry.row(), entry.column()));
  }

  private String line(Entry entry) {
    String place = (entry.row() + 1) + " " + (entry.column() + 1);
    return field.equals("pattern") ? place : place + " " + text(entry.value());
  }

  /** An array goes column by column, so each rank takes some whole columns. */
  private Stream<String> elements() {
    Team team = matrix.team();
    long rows = matrix.layout().rows();
    long share = rows == 0 ? 0 : Math.ceilDiv(matrix.layout().columns(), team.size());
    long end = Math.min(matrix.layout().columns(), share * (team.rank() + 1));
    long step = Math.max(1, ELEMENTS_AT_ONCE / Math.max(rows, 1));
    Stream<Area> strips =
        LazyStreams.flatMap(
            LongStream.iterate(share * team.rank(), left -> left < end, left -> left + step)
                .boxed(),
            left -> strips(left, (int) Math.min(step, end - left)).iterator());
    return LazyStreams.flatMap(strips, strip -> lines(strip).iterator());
  }

  /** Returns some columns from top to bottom. Several columns are always one strip. */
  private Stream<Area> strips(long left, int width) {
    long rows = matrix.layout().rows();
    return LongStream.iterate(0, top -> top < rows, top -> top + ELEMENTS_AT_ONCE)
        .mapToObj(top -> new Area(top, left, (int) Math.min(ELEMENTS_AT_ONCE, rows - top), width));
  }

  private Stream<String> lines(Area strip) {
    double[] values = matrix.dense(strip);
    int height = strip.height();
    return IntStream.range(0, values.length)
        .filter(i -> isWritten(strip.row() + i % height, strip.column() + i / height))
        .mapToObj(i -> text(values[i % height * strip.width() + i / height]));
  }

  private String text(double value) {
    if (!field.equals("integer")) {
      return Double.toString(value);
    } else if (value != Math.rint(value) || Math.abs(value) >= 0x1p63) {
      throw new IllegalArgumentException(
          "the matrix holds " + value + ", which is no 64-bit integer");
    }
    return Long.toString((long) value);
  }
}
