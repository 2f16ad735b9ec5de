package io.bcl4j.graph.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import io.bcl4j.io.Cells;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Comments, quotes, ids and weights, as all kinds of table have them. */
final class Syntax {
  private static final int LONGEST_SHOWN = 40;
  private static final Pattern NOT_TEXT = Pattern.compile("[\\p{Cc}\\x{FFFD}&&[^\\t]]");
  private static final Pattern INTEGER = Pattern.compile("[-+]?[0-9]+");
  private static final Pattern THOUSANDS = Pattern.compile("[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}");
  private static final Pattern SPREADSHEET_ERROR =
      Pattern.compile("(?s)#(N/A|N/D|NV|[\\p{Lu}/0]+[!?])( *[\\t;,].*| *| [-+]?[0-9].*)");

  /** A double holds every integer up to this. */
  private static final double EXACT = 0x1p53;

  private Syntax() {}

  static IOException refusal(long line, String cause) {
    return new IOException("line " + line + ": " + cause);
  }

  /** Drops a byte-order mark, which may start any line of joined files. */
  static String textOf(byte[] text, int from, int to) {
    String line = new String(text, from, to - from, UTF_8);
    return line.startsWith("\uFEFF") ? line.substring(1) : line;
  }

  /** Returns whether a line holds nothing: a comment, or a row of empty cells. */
  static boolean isIgnored(String line, boolean named) {
    String text = line.strip();
    if (text.startsWith("#") || text.startsWith("%")) {
      // A name may start with either sign, as a hashtag does.
      return named
          ? text.length() == 1 || " \t#%".indexOf(text.charAt(1)) >= 0
          : !SPREADSHEET_ERROR.matcher(text).matches();
    }
    return text.chars().allMatch(each -> "\t;, ".indexOf(each) >= 0);
  }

  /** Splits a line, or a record of several. Only one with a quoted cell needs the CSV library. */
  static Cells split(long line, String text, char separator, Cells cells) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    cells.split(bytes, 0, bytes.length, separator);
    if (text.indexOf('"') < 0
        || IntStream.range(0, cells.count()).noneMatch(cell -> cells.text(cell).startsWith("\""))) {
      return cells;
    } else if (endsInQuotes(bytes, 0, bytes.length, separator, false)) {
      throw refusal(line, "a quote is not closed");
    }
    try {
      boolean runs = separator == Cells.BLANKS;
      return cells.set(
          CsvReader.builder()
              .fieldSeparator(separator)
              .trimWhitespacesAroundQuotes(!runs && separator != '\t')
              .ofSingleCsvRecord(runs ? text.strip().replace('\t', ' ') : text)
              .getFields()
              .stream()
              .map(String::strip)
              .filter(cell -> !runs || !cell.isEmpty())
              .toList());
    } catch (CsvParseException e) {
      throw refusal(line, "a quoted cell goes on after its closing quote");
    }
  }

  /** Returns whether a quoted cell goes on in the next line. A quote opens only a whole cell. */
  static boolean endsInQuotes(
      byte[] text, int from, int to, char separator, boolean startsInQuotes) {
    boolean inside = startsInQuotes;
    boolean mayOpen = true;
    for (int at = from; at < to; at++) {
      boolean toggles = text[at] == '"' && (inside || mayOpen);
      inside ^= toggles;
      mayOpen = toggles || text[at] == separator || (mayOpen && text[at] == ' ');
    }
    return inside;
  }

  static boolean isNumber(String cell) {
    return !Double.isNaN(Cells.parseReal(cell));
  }

  static boolean isInteger(String cell) {
    return INTEGER.matcher(cell).matches();
  }

  /** Takes whole numbers as NumPy and R write them too, unless they may have been rounded. */
  static long id(long line, String which, String cell) throws IOException {
    String shown = shown(present(line, which, cell));
    if (NOT_TEXT.matcher(shown).find()) {
      throw refusal(
          line, "this is not text. An edge list must be plain or gzip, bzip2, xz or Zstandard");
    } else if (isInteger(cell)) {
      try {
        return Long.parseLong(cell);
      } catch (NumberFormatException _) {
        throw refusal(line, "the vertex id " + shown + " does not fit a signed 64-bit integer");
      }
    }
    BigDecimal number =
        cell.length() <= LONGEST_SHOWN && isNumber(cell) ? new BigDecimal(cell) : null;
    if (number == null || number.stripTrailingZeros().scale() > 0) {
      throw refusal(line, "the vertex id '" + shown + "' is not an integer");
    } else if (THOUSANDS.matcher(cell).matches()) {
      throw refusal(
          line,
          "the vertex id '" + shown + "' may have decimals or thousands. Save ids as plain digits");
    } else if (Math.abs(number.doubleValue()) >= EXACT
        || (number.scale() < 0 && (number.precision() > 4 || cell.contains("E+")))) {
      throw refusal(
          line,
          "the vertex id '" + shown + "' may have been rounded. Save ids with all their digits");
    }
    return number.longValue();
  }

  static String name(long line, String which, String cell) throws IOException {
    if (present(line, which, cell).indexOf('\uFFFD') >= 0) {
      throw refusal(line, "a name is not in UTF-8. Convert the file with iconv");
    }
    return cell;
  }

  private static String present(long line, String which, String cell) throws IOException {
    if (cell.isEmpty()) {
      throw refusal(line, "the " + which + " vertex id is missing");
    } else if (cell.startsWith("#") && SPREADSHEET_ERROR.matcher(cell).matches()) {
      throw refusal(line, "'" + shown(cell) + "' is a spreadsheet's error, and no vertex");
    }
    return cell;
  }

  /** Spreadsheets separate by semicolons where the comma is the decimal sign. */
  static double weight(long line, String cell, char separator) throws IOException {
    double weight = Cells.parseReal(cell.replace(',', '.'));
    if (Double.isNaN(weight)) {
      throw refusal(
          line,
          cell.isEmpty()
              ? "the weight is missing"
              : "the weight '" + shown(cell) + "' is not a number");
    } else if (separator != ';' && cell.contains(",") && THOUSANDS.matcher(cell).matches()) {
      throw refusal(
          line,
          "the weight '"
              + cell
              + "' may have decimals or thousands. Save weights with a decimal point, and no other sign");
    }
    return weight;
  }

  private static String shown(String cell) {
    return cell.length() > LONGEST_SHOWN ? cell.substring(0, LONGEST_SHOWN) + "..." : cell;
  }
}
