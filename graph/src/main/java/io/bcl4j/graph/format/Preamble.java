package io.bcl4j.graph.format;

import io.bcl4j.graph.GraphReader;
import io.bcl4j.io.MatrixMarket;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The lines before a file's first edge. Text that is no edge is held until it turns out to be a
 * title or a header, since it may as well be a damaged edge.
 *
 * @param lines how many there have been
 * @param header the latest line or comment that names the columns
 */
record Preamble(GraphReader.Format layout, long lines, List<Held> held, Optional<Header> header)
    implements Head {
  private static final int MOST_HELD = 30;
  private static final Pattern PROSE =
      Pattern.compile("(?i) (and|or|of|the) | to .* to |\\bfrom \\S.* to \\S");

  record Held(long line, String text) {}

  record Header(long line, Columns columns, char separator, boolean comment) {}

  Preamble(GraphReader.Format layout) {
    this(layout, 0, List.of(), Optional.empty());
  }

  @Override
  public Head next(Settings settings, long guessed, byte[] bytes, int from, int to)
      throws IOException {
    long line = lines + 1;
    Preamble passed = new Preamble(layout, line, held, header);
    String text = Syntax.textOf(bytes, from, to);
    if (line <= settings.skipLines()) {
      return passed;
    }
    boolean mayBeMatrix = settings.layout() == null || layout == GraphReader.Format.MATRIX_MARKET;
    Optional<MatrixMarket> banner =
        mayBeMatrix ? MatrixMarket.ofBanner(line, text) : Optional.empty();
    if (banner.isPresent()) {
      return new Matrix(banner.get());
    }
    boolean ignored =
        Syntax.isIgnored(text, settings.named() && layout != GraphReader.Format.METIS);
    return switch (layout) {
      case MATRIX_MARKET -> throw Syntax.refusal(line, "it is not the banner %%MatrixMarket");
      case METIS -> ignored ? passed : Metis.of(line, text);
      case ADJACENCY -> ignored ? passed : new Adjacency(settings.separatorsOf(text).getFirst());
      case EDGES -> passed.withRow(settings, text, ignored);
    };
  }

  private Head withRow(Settings settings, String text, boolean ignored) throws IOException {
    boolean comment = text.strip().startsWith("#") || text.strip().startsWith("%");
    boolean prose = comment && PROSE.matcher(text).find();
    Optional<Header> found =
        prose ? Optional.empty() : headerIn(settings, comment ? wordsOf(text) : text, comment);
    if (found.isPresent() && !((comment || settings.named()) && hasHeaderRow())) {
      return new Preamble(layout, lines, comment ? held : List.of(), found);
    } else if (ignored || (lines == 1 && text.matches("sep=."))) { // Excel's hint.
      return this;
    }
    Optional<Table> table = new FirstRow(this, settings, text).table();
    if (table.isPresent()) {
      return table.get();
    }
    Preamble longer =
        new Preamble(
            layout,
            lines,
            Stream.concat(held.stream(), Stream.of(new Held(lines, text))).toList(),
            header);
    if (held.size() == MOST_HELD) {
      longer.end(settings);
    }
    return longer;
  }

  /** Leaves two words of a comment such as "# Columns: source -> target". */
  private static String wordsOf(String comment) {
    return comment
        .replaceFirst("^\\s*[#%]+ *([^\\t;,:]*:\\s+)?", "")
        .replaceAll(" <?[-=]+>? ", " ");
  }

  boolean hasHeaderRow() {
    return header.isPresent() && !header.get().comment();
  }

  /** Returns how a line names the columns, if it is known to. */
  private Optional<Header> headerIn(Settings settings, String text, boolean comment) {
    for (char separator : settings.separatorsOf(text)) {
      Columns columns = Columns.namedBy(FirstRow.cellsOf(text, separator), settings);
      if (columns != null) {
        return Optional.of(new Header(lines, columns, separator, comment));
      }
    }
    return Optional.empty();
  }

  @Override
  public void read(GraphParser parser, byte[] text, int from, int to) {
    if (lines == 1 && Syntax.textOf(text, from, to).matches("%\\s*bip(\\s.*)?")) {
      parser.warn(
          "the graph is bipartite: its two columns number different vertices, and here an id is the same vertex in both");
    } else if (parser.settings.named()
        && parser.settings.columns().isEmpty()
        && hasHeaderRow()
        && header.orElseThrow().line() == lines
        && !Syntax.textOf(text, from, to).matches("(?i).*(source|src|from|origin).*")) {
      parser.warn(
          "it was taken for a header. If it is an edge, put a row of the words source and target before it");
    }
  }

  @Override
  public void end(Settings settings) throws IOException {
    if (!held.isEmpty()) {
      throw FirstRow.explain(settings, held, held.getFirst());
    } else if (layout == GraphReader.Format.MATRIX_MARKET || layout == GraphReader.Format.METIS) {
      throw new IOException("it has no line with the graph's size");
    }
  }
}
