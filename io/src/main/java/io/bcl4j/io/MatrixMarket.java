package io.bcl4j.io;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the lines of a Matrix Market file have told so far, as a head for {@link HeadedLines}. It
 * reads coordinates and arrays, with any field and symmetry.
 */
public final class MatrixMarket {
  /** Takes a matrix's entries. */
  @FunctionalInterface
  public interface Entries {
    /** Takes one, counted from 0. A pattern's value is 1, and a complex one's is NaN. */
    void accept(long row, long column, double value) throws IOException;
  }

  /** Encodes this state, so that another rank can go on parsing from it. */
  public static final Codec<MatrixMarket> CODEC =
      new Codec<>() {
        @Override
        public void encode(MatrixMarket head, ByteWriter out) {
          out.writeString(head.kind);
          out.write(Codecs.LONGS, new long[] {head.rows, head.columns, head.stored, head.skipped});
        }

        @Override
        public MatrixMarket decode(ByteReader in) {
          String kind = in.readString();
          long[] numbers = in.read(Codecs.LONGS);
          return new MatrixMarket(kind, numbers[0], numbers[1], numbers[2], numbers[3]);
        }
      };

  private static final Pattern BANNER = Pattern.compile("(?i)\\s*%%?MatrixMarket\\s(.*)");
  private static final Pattern KIND =
      Pattern.compile(
          "matrix (coordinate (real|double|(unsigned-)?integer|pattern|complex)|array (real|double|(unsigned-)?integer|complex)) (general|symmetric|skew-symmetric|hermitian)");
  private static final long NO_SIZE = -1;

  private final String kind;
  private final boolean array;
  private final boolean general;
  private final boolean skew;
  private final int values;
  private final long rows;
  private final long columns;
  private final long stored;

  /** The lines up to the size, and in an array also the later ones that hold no entry. */
  private final long skipped;

  private MatrixMarket(String kind, long rows, long columns, long stored, long skipped) {
    this.kind = kind;
    this.array = kind.contains("array");
    this.general = kind.endsWith("general");
    this.skew = kind.contains("skew");
    this.values = kind.contains("pattern") ? 0 : kind.contains("complex") ? 2 : 1;
    this.rows = rows;
    this.columns = columns;
    this.stored = stored;
    this.skipped = skipped;
  }

  /**
   * Returns the head after the line with some number, if that is a banner.
   *
   * @throws IOException if it is the banner of something that is no matrix
   */
  public static Optional<MatrixMarket> ofBanner(long line, String text) throws IOException {
    Matcher banner = BANNER.matcher(text);
    if (!banner.matches()) {
      return Optional.empty();
    }
    String kind = banner.group(1).strip().replaceAll("\\s+", " ").toLowerCase(Locale.ROOT);
    if (!KIND.matcher(kind).matches()) {
      throw refusal(line, "the banner should go on like 'matrix coordinate real general'");
    }
    return Optional.of(new MatrixMarket(kind, NO_SIZE, NO_SIZE, NO_SIZE, line));
  }

  /** Returns the head after another line. */
  public MatrixMarket next(long line, byte[] text, int from, int to) throws IOException {
    if (rows != NO_SIZE && !array) {
      return this;
    } else if (isEmpty(text, from, to)) {
      return new MatrixMarket(kind, rows, columns, stored, skipped + 1);
    } else if (rows != NO_SIZE) {
      return this;
    }
    Cells size = new Cells().split(text, from, to, Cells.BLANKS);
    long height = size.natural(0);
    long width = size.natural(1);
    if (size.count() != (array ? 2 : 3)
        || height < 0
        || width < 0
        || size.natural(size.count() - 1) < 0) {
      throw refusal(
          line,
          "it should hold the numbers of rows and columns" + (array ? "" : ", and of entries"));
    } else if (!general && height != width) {
      throw refusal(line, "a symmetric matrix is square, and this is " + height + " by " + width);
    } else if (array && Math.max(height, width) > Integer.MAX_VALUE) {
      throw refusal(line, "the array is too large");
    }
    long triangle = height * (height + (skew ? -1 : 1)) / 2;
    return new MatrixMarket(
        kind,
        height,
        width,
        !array ? size.natural(2) : general ? height * width : triangle,
        skipped + 1);
  }

  private static boolean isEmpty(byte[] text, int from, int to) {
    int at = from;
    while (at < to && (text[at] == ' ' || text[at] == '\t')) {
      at++;
    }
    return at == to || text[at] == '%';
  }

  /** Returns whether it lists every entry, zeros too. */
  public boolean isArray() {
    return array;
  }

  /** Returns whether its values are complex. */
  public boolean isComplex() {
    return values == 2;
  }

  /** Returns the number of rows, or -1 before the line that tells it. */
  public long rows() {
    return rows;
  }

  /** Returns the number of columns, or -1. */
  public long columns() {
    return columns;
  }

  /** Returns how many lines should hold an entry, or -1. */
  public long stored() {
    return stored;
  }

  /**
   * Passes on the entry of the line that has led to this head, with its mirror image if the matrix
   * is symmetric. Returns whether the line holds one.
   */
  public boolean read(long line, byte[] text, int from, int to, Cells cells, Entries entries)
      throws IOException {
    if (line <= skipped || isEmpty(text, from, to)) {
      return false;
    }
    int expected = (array ? 0 : 2) + values;
    if (cells.split(text, from, to, Cells.BLANKS).count() != expected) {
      throw refusal(
          line,
          "the banner says that an entry has "
              + expected
              + " numbers, and this has "
              + cells.count());
    }
    double value = values == 0 ? 1 : valueOf(line, cells, expected - 1);
    long row;
    long column;
    if (array) {
      long index = line - skipped - 1;
      if (index >= stored) {
        throw refusal(line, "the array has only " + stored + " entries");
      }
      column = general ? index / rows : columnInTriangle(index);
      row = general ? index % rows : rows - (startOfColumn(column + 1) - index);
    } else {
      row = indexOf(line, cells, 0, rows);
      column = indexOf(line, cells, 1, columns);
    }
    if (skew && row == column && values == 1 && value != 0) {
      throw refusal(line, "a skew-symmetric matrix has only zeros on its diagonal");
    }
    entries.accept(row, column, values == 2 ? Double.NaN : value);
    if (!general && row != column) {
      entries.accept(column, row, values == 2 ? Double.NaN : skew ? -value : value);
    }
    return true;
  }

  /** An array that is not general lists its lower triangle, column by column. */
  private long startOfColumn(long column) {
    return column * (skew ? rows - 1 : rows) - column * (column - 1) / 2;
  }

  private long columnInTriangle(long index) {
    long column = 0;
    for (long step = Long.highestOneBit(rows); step > 0; step /= 2) {
      column += column + step < rows && startOfColumn(column + step) <= index ? step : 0;
    }
    return column;
  }

  private static double valueOf(long line, Cells cells, int cell) throws IOException {
    double value = cells.real(cell);
    if (!Double.isNaN(value)) {
      return value;
    }
    return switch (cells.text(cell).toLowerCase(Locale.ROOT)) {
      case "nan", "-nan" -> Double.NaN;
      case "inf", "infinity" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      default -> {
        double fortran = Cells.parseReal(cells.text(cell).replaceFirst("[dD]", "e"));
        if (Double.isNaN(fortran)) {
          throw refusal(line, "its value is not a number");
        }
        yield fortran;
      }
    };
  }

  private static long indexOf(long line, Cells cells, int cell, long size) throws IOException {
    long index = cells.natural(cell);
    if (index < 1 || index > size) {
      throw refusal(
          line, "its " + (cell == 0 ? "row" : "column") + " is not a number from 1 to " + size);
    }
    return index - 1;
  }

  private static IOException refusal(long line, String cause) {
    return new IOException("line " + line + ": " + cause);
  }
}
