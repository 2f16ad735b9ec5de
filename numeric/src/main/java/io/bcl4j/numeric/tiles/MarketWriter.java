package io.bcl4j.numeric.tiles;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.io.TextFiles;
import io.bcl4j.numeric.kernel.Csr;
import java.nio.file.Path;
import java.util.function.Consumer;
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
        team, file, Stream.concat(head, array ? elements() : matrix.own().flatMap(this::entries)));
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
            if (!matrix
                .own()
                .allMatch(tile -> compared(matrix, tile).sameEntries(compared(mirror, tile)))) {
              throw new IllegalArgumentException("the matrix is not symmetric");
            }
          });
    } finally {
      mirror.free();
    }
  }

  /** An entry of zero matters only to a pattern. */
  private Csr compared(Tiles tiles, Area tile) {
    return field.equals("pattern") ? tiles.sparse(tile) : tiles.sparse(tile).withoutZeros();
  }

  private boolean isWritten(long row, long column) {
    return !symmetric || row >= column;
  }

  private long countEntries() {
    long[] count = {0};
    Consumer<Area> add =
        tile ->
            matrix
                .sparse(tile)
                .forEach(
                    (i, j, _) -> count[0] += isWritten(tile.row() + i, tile.column() + j) ? 1 : 0);
    Agreement.together(matrix.team(), "counting entries", () -> matrix.own().forEach(add));
    return matrix.team().allReduce(count[0], Long::sum);
  }

  private Stream<String> entries(Area tile) {
    return Stream.of(matrix.sparse(tile))
        .mapMulti(
            (block, lines) ->
                block.forEach(
                    (i, j, value) -> {
                      long row = tile.row() + i;
                      long column = tile.column() + j;
                      if (isWritten(row, column)) {
                        String place = (row + 1) + " " + (column + 1);
                        lines.accept(field.equals("pattern") ? place : place + " " + text(value));
                      }
                    }));
  }

  /** An array goes column by column, so each rank takes some whole columns. */
  private Stream<String> elements() {
    Team team = matrix.team();
    long rows = matrix.layout().rows();
    long share = rows == 0 ? 0 : Math.ceilDiv(matrix.layout().columns(), team.size());
    long end = Math.min(matrix.layout().columns(), share * (team.rank() + 1));
    long step = Math.max(1, ELEMENTS_AT_ONCE / Math.max(rows, 1));
    return LongStream.iterate(share * team.rank(), left -> left < end, left -> left + step)
        .boxed()
        .mapMulti(
            (left, lines) -> {
              int width = (int) Math.min(step, end - left);
              for (long top = 0; top < rows; top += ELEMENTS_AT_ONCE) {
                int height = (int) Math.min(ELEMENTS_AT_ONCE, rows - top);
                double[] values = matrix.dense(new Area(top, left, height, width));
                for (int i = 0; i < values.length; i++) {
                  if (isWritten(top + i % height, left + i / height)) {
                    lines.accept(text(values[i % height * width + i / height]));
                  }
                }
              }
            });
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
