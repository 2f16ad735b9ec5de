package io.bcl4j.examples.bfs;

import java.io.IOException;
import java.io.Reader;
import java.util.regex.Pattern;

/** Reads an edge list: two ids a line, then anything. No line is ever held whole. */
final class EdgeParser {
  private static final int END = -1;
  private static final char BYTE_ORDER_MARK = 0xFEFF;
  private static final int LONGEST_WORD = 40;
  private static final Pattern INTEGER = Pattern.compile("[-+]?[0-9]+");
  private static final Pattern NOT_TEXT = Pattern.compile("[\\p{Cc}\\x{FFFD}]");

  private final Reader text;
  private final char[] block = new char[1 << 16];
  private final StringBuilder word = new StringBuilder();
  private int position;
  private int limit;
  private int current;
  private long line;

  EdgeParser(Reader text) {
    this.text = text;
  }

  /** Gives each edge to the sink, or throws with the number of a bad line and the cause. */
  void parse(EdgeFiles.Sink sink) throws IOException {
    advance();
    for (line = 1; current != END; line++) {
      if (current == BYTE_ORDER_MARK) { // On any line, as files may have been joined.
        advance();
      }
      skipBlanks();
      if (!atLineEnd() && !atComment()) {
        long from = id("first");
        if (current == ',') {
          advance();
          skipBlanks();
        }
        sink.edge(from, id("second"));
      }
      skipLine();
    }
  }

  private long id(String which) throws IOException {
    word.setLength(0);
    for (; !atBlank() && current != ',' && current != '#' && !atLineEnd(); advance()) {
      if (word.length() == LONGEST_WORD) {
        throw refusal(word.append("...").toString());
      }
      word.append((char) current);
    }
    if (word.isEmpty()) {
      throw new IOException("line " + line + ": the " + which + " vertex id is missing");
    }
    skipBlanks();
    try {
      return Long.parseLong(word, 0, word.length(), 10);
    } catch (NumberFormatException _) {
      throw refusal(word.toString());
    }
  }

  private IOException refusal(String found) {
    String cause;
    if (NOT_TEXT.matcher(found).find()) {
      cause = "this is not text. An edge list must be plain or gzip";
    } else if (INTEGER.matcher(found).matches()) {
      cause = "the vertex id " + found + " does not fit a signed 64-bit integer";
    } else {
      cause = "the vertex id '" + found + "' is not an integer";
      cause += line == 1 ? ". If the line is a header, put # before it" : "";
    }
    return new IOException("line " + line + ": " + cause);
  }

  private void skipBlanks() throws IOException {
    while (atBlank()) {
      advance();
    }
  }

  /** A line ends with LF, CR or both. */
  private void skipLine() throws IOException {
    while (!atLineEnd()) {
      advance();
    }
    if (current == '\r') {
      advance();
    }
    if (current == '\n') {
      advance();
    }
  }

  private boolean atBlank() {
    return current == ' ' || current == '\t';
  }

  private boolean atComment() {
    return current == '#' || current == '%';
  }

  private boolean atLineEnd() {
    return current == '\n' || current == '\r' || current == END;
  }

  private void advance() throws IOException {
    if (position == limit) {
      position = 0;
      limit = text.read(block);
    }
    current = limit < 0 ? END : block[position++];
  }
}
