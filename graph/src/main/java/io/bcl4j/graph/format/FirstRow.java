package io.bcl4j.graph.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.graph.format.Preamble.Header;
import io.bcl4j.graph.format.Preamble.Held;
import io.bcl4j.io.Cells;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decides whether a line is a table's first edge, and from it how all rows are read. */
record FirstRow(Preamble before, Settings settings, String text) {
  private static final String CHOOSE = "Give their numbers with --columns";

  /** Returns no cells if the quotes do not fit that separator. */
  static List<String> cellsOf(String text, char separator) {
    byte[] bytes = text.getBytes(UTF_8);
    try {
      String closed =
          Syntax.endsInQuotes(bytes, 0, bytes.length, separator, false) ? text + '"' : text;
      Cells cells = Syntax.split(0, closed, separator, new Cells());
      return IntStream.range(0, cells.count()).mapToObj(cells::text).toList();
    } catch (IOException _) {
      return List.of();
    }
  }

  Optional<Table> table() throws IOException {
    if (before.hasHeaderRow()) {
      Header header = before.header().orElseThrow();
      return Optional.of(underHeader(header.columns(), header.separator()));
    }
    for (char separator : settings.separatorsOf(text)) {
      List<String> cells = cellsOf(text, separator);
      Columns columns = columnsFor(cells.size());
      if (settings.named() && columns != null && !fits(cells, columns, separator)) {
        break; // Any text would fit the next separator.
      } else if (columns != null && fits(cells, columns, separator)) {
        if (settings.separator() == 0
            && separator == ','
            && cells.getFirst().matches("\\S+ +\\S+ +[-{0-9].*")) {
          throw Syntax.refusal(
              before.lines(),
              "its cells may lie between blanks or between commas. Say which with --separator");
        }
        return Optional.of(afterHeld(cells, columns, separator));
      }
    }
    boolean loose =
        !settings.named()
            && settings.columns().isEmpty()
            && settings.separator() == 0
            && Table.looseIds(text).isPresent();
    return loose
        ? Optional.of(
            afterHeld(List.of("", ""), Columns.plain(2), text.contains(",") ? ',' : Cells.BLANKS))
        : Optional.empty();
  }

  private @Nullable Columns columnsFor(int count) {
    Columns numbered = Columns.numbered(settings, count);
    if (numbered != null) {
      return numbered;
    }
    // A comment may be prose, as in "edges from one page to another", which has more words.
    Optional<Columns> commented =
        before
            .header()
            .map(Header::columns)
            .filter(
                named ->
                    named.count() == count
                        || (named.count() < count
                            && Math.abs(named.source() - named.target()) == 1));
    return commented
        .map(named -> new Columns(named.source(), named.target(), named.weight(), count))
        .orElse(settings.columns().isEmpty() ? Columns.plain(count) : null);
  }

  private boolean fits(List<String> cells, Columns columns, char separator) {
    if (cells.size() <= Math.max(columns.source(), columns.target())) {
      return false;
    }
    if (settings.named()) { // A spreadsheet pads a title with empty cells.
      return !cells.get(columns.source()).isEmpty() && !cells.get(columns.target()).isEmpty();
    }
    boolean emptyCell =
        separator == Cells.BLANKS
            && settings.separator() == 0
            && text.matches("(?s)(\\S* *\t *|)\t.*");
    return !emptyCell
        && Syntax.isNumber(cells.get(columns.source()))
        && Syntax.isNumber(cells.get(columns.target()));
  }

  /** The last held line is a header if it has a word for each column. The others are titles. */
  private Table afterHeld(List<String> cells, Columns columns, char separator) throws IOException {
    List<String> header = List.of();
    for (Held held : before.held()) {
      List<String> words = cellsOf(held.text(), separator);
      if (!header.isEmpty() || hasNumber(held.text()) || settings.named()) {
        throw explain(settings, before.held(), header.isEmpty() ? held : before.held().getFirst());
      }
      boolean fitting = words.size() == cells.size() || words.size() == cells.size() - 1;
      header =
          fitting && words.stream().filter(word -> !word.isEmpty()).count() > 1 ? words : List.of();
    }
    if (header.isEmpty()) {
      return checked(
          new Table(separator, columns, false, cells.stream().allMatch(Syntax::isInteger), "", ""));
    }
    boolean unexplained = header.size() < cells.size() && !text.startsWith("\"");
    Columns guessed =
        !settings.columns().isEmpty() ? columns : unexplained ? null : Columns.guessedFrom(header);
    if (guessed == null) {
      throw Syntax.refusal(
          before.held().getLast().line(),
          "the header does not tell which of its columns hold the vertices. " + CHOOSE);
    }
    return underHeader(guessed, separator);
  }

  private Table underHeader(Columns named, char separator) throws IOException {
    int count = cellsOf(text, separator).size();
    boolean rowNames = count == named.count() + 1 && text.startsWith("\"");
    Columns numbered = Columns.numbered(settings, Math.max(count, named.count()));
    Columns columns = numbered != null ? numbered : rowNames ? named.shifted() : named;
    byte[] bytes = text.getBytes(UTF_8);
    return checked(new Table(separator, columns, true, false, "", ""))
        .next(settings, before.lines(), bytes, 0, bytes.length);
  }

  private Table checked(Table table) throws IOException {
    if (settings.weighted() && table.columns().weight() == Columns.UNKNOWN) {
      throw Syntax.refusal(
          before.lines(),
          "it is not clear which column holds the weights. Name it as the third of --columns");
    }
    return table;
  }

  /** A damaged edge has a number where a vertex should be. */
  private static boolean hasNumber(String line) {
    return Arrays.stream(line.replace("Unnamed: 0", "index").strip().split("[\\s;,\"]+", 4))
        .filter(word -> !word.isEmpty())
        .limit(2)
        .anyMatch(word -> word.matches("[-+]?[0-9].*|NA|NaN|nan"));
  }

  /** Says why a held line is no edge. The advice depends on all of them. */
  static IOException explain(Settings settings, List<Held> all, Held held) {
    char separator = settings.separatorsOf(held.text()).getFirst();
    List<String> cells = cellsOf(held.text(), separator);
    Columns columns = Objects.requireNonNullElse(Columns.numbered(settings, 2), Columns.plain(2));
    if (!settings.columns().isEmpty() && Columns.numbered(settings, 2) == null) {
      return new IOException(
          "no header has each of the columns " + String.join(", ", settings.columns()) + " once");
    }
    String cause = "line " + held.line() + ": it is no edge";
    try {
      for (int column : new int[] {columns.source(), columns.target()}) {
        String cell = column < cells.size() ? cells.get(column) : "";
        String which = column == columns.source() ? "first" : "second";
        if (settings.named()) {
          String _ = Syntax.name(held.line(), which, cell);
        } else {
          long _ = Syntax.id(held.line(), which, cell);
        }
      }
    } catch (IOException e) {
      cause = String.valueOf(e.getMessage());
    }
    boolean alike =
        cells.size() > 1
            && all.stream()
                .allMatch(other -> cellsOf(other.text(), separator).size() == cells.size());
    if (cause.contains("not text")
        || cause.contains("spreadsheet")
        || held.text().matches("(?s)[\\s;,\"]*[-+]?[0-9].*")) {
      return new IOException(
          cause
              + (held.text().startsWith("\t")
                  ? ". If tabs only align the columns, give --separator blank"
                  : ""));
    } else if (alike
        && !settings.named()
        && (cells.size() == 2 || !hasNumber(all.getLast().text()))
        && (all.size() > 1 || !hasNumber(held.text()))) {
      return new IOException(
          cause
              + ". If vertices have names, give --names; and if this line is a header, its two names for them as --columns");
    }
    return new IOException(
        cause
            + (all.size() > 2 && all.getLast().text().matches(".*[0-9].*")
                ? ". If the vertices are in other columns, name those with --columns"
                : ". If the line is only a title, give --skip-lines " + held.line()));
  }
}
