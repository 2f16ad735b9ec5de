package io.bcl4j.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The cells of a line, for one thread, which uses it again for each line. Splitting allocates
 * nothing, and reads plain integers on its way. It knows no quotes.
 */
public final class Cells {
  /** As a separator: any run of blanks and tabs. */
  public static final char BLANKS = ' ';

  /** So many digits cannot overflow. */
  private static final int SAFE_DIGITS = 18;

  private static final long NOT_READ = -1;
  private static final Pattern DIGITS = Pattern.compile("[0-9]{1," + SAFE_DIGITS + "}");
  private static final Pattern REAL =
      Pattern.compile("[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]{1,4})?");

  private byte[] text = {};
  private List<String> given = List.of();
  private int count;

  /** Three for each cell: its start, its end, and its value if it is a few digits. */
  private long[] notes = new long[12];

  /** Starts without cells. */
  public Cells() {}

  /** Splits a range of an array at an ASCII separator, and drops the blanks around each cell. */
  public Cells split(byte[] line, int from, int to, char separator) {
    text = line;
    given = List.of();
    count = 0;
    boolean runs = separator == BLANKS;
    for (int at = from; at <= to; at++) {
      while (at < to && isBlank(line[at]) && (runs || line[at] != separator)) {
        at++;
      }
      int start = at;
      long value = 0;
      for (int digit; at < to && (digit = line[at] - '0') >= 0 && digit <= 9; at++) {
        value = 10 * value + digit;
      }
      int digits = at - start;
      while (at < to && line[at] != separator && !(runs && line[at] == '\t')) {
        at++;
      }
      int end = at;
      while (end > start + digits && isBlank(line[end - 1])) {
        end--;
      }
      if (end > start || !runs) {
        note(
            start,
            end,
            digits == end - start && digits > 0 && digits <= SAFE_DIGITS ? value : NOT_READ);
      }
    }
    return this;
  }

  /** Takes cells that something else has split, such as a parser of quotes. */
  public Cells set(List<String> cells) {
    given = List.copyOf(cells);
    count = 0;
    given.forEach(_ -> note(0, 0, NOT_READ));
    return this;
  }

  private static boolean isBlank(byte character) {
    return character == ' ' || character == '\t';
  }

  private void note(int start, int end, long value) {
    if (3 * count == notes.length) {
      notes = Arrays.copyOf(notes, 2 * notes.length);
    }
    notes[3 * count] = start;
    notes[3 * count + 1] = end;
    notes[3 * count++ + 2] = value;
  }

  /** Returns the number of cells. */
  public int count() {
    return count;
  }

  /** Returns a cell, counted from 0. One beyond the last is empty. */
  public String text(int cell) {
    if (cell >= count) {
      return "";
    }
    return given.isEmpty()
        ? new String(
            text, (int) notes[3 * cell], (int) (notes[3 * cell + 1] - notes[3 * cell]), UTF_8)
        : given.get(cell);
  }

  /** Returns the value of a cell of up to 18 digits and nothing else, or else -1. */
  public long natural(int cell) {
    if (cell < count && given.isEmpty()) {
      return notes[3 * cell + 2];
    }
    String digits = text(cell);
    return DIGITS.matcher(digits).matches() ? Long.parseLong(digits) : NOT_READ;
  }

  /** Returns the value of a decimal number such as {@code -1.5e3}, or else NaN. */
  public double real(int cell) {
    long natural = natural(cell);
    return natural != NOT_READ ? (double) natural : parseReal(text(cell));
  }

  /** Returns the value of a decimal number in a string, or else NaN. */
  public static double parseReal(String text) {
    return REAL.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
  }
}
