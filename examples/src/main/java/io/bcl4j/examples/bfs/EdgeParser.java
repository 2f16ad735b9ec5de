package io.bcl4j.examples.bfs;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.Team;
import io.bcl4j.io.Lines;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/** Reads the lines of edge lists: two ids, and then anything. */
final class EdgeParser implements Lines.Action {
  private static final int END = -1;
  private static final int LONGEST_WORD = 40;
  private static final byte[] BYTE_ORDER_MARK = "\uFEFF".getBytes(UTF_8);
  private static final Pattern INTEGER = Pattern.compile("[-+]?[0-9]+");
  private static final Pattern NOT_TEXT = Pattern.compile("[\\p{Cc}\\x{FFFD}]");

  interface Sink {
    void edge(long from, long to);
  }

  private final Sink sink;

  /** The input, the line and the first vertex of the earliest edge that this rank has read. */
  private long[] earliest = {Long.MAX_VALUE, 0, 0};

  private byte[] text = {};
  private int position;
  private int limit;
  private long line;

  EdgeParser(Sink sink) {
    this.sink = sink;
  }

  @Override
  public void accept(int input, long number, byte[] bytes, int from, int to) throws IOException {
    text = bytes;
    limit = to;
    line = number;
    int afterMark =
        Math.min(from + BYTE_ORDER_MARK.length, to); // On any line, as files may have been joined.
    position =
        Arrays.equals(bytes, from, afterMark, BYTE_ORDER_MARK, 0, BYTE_ORDER_MARK.length)
            ? afterMark
            : from;
    skipBlanks();
    if (current() == END || current() == '#' || current() == '%') {
      return;
    }
    long first = id("first");
    if (current() == ',') {
      position++;
      skipBlanks();
    }
    sink.edge(first, id("second"));
    if (input < earliest[0] || (input == earliest[0] && number < earliest[1])) {
      earliest = new long[] {input, number, first};
    }
  }

  /** Collective. Returns the first vertex of the first edge, if there was one. */
  OptionalLong firstVertex(Team team) {
    long[] first =
        team.allReduce(Codecs.LONGS, earliest, (a, b) -> Arrays.compare(a, b) <= 0 ? a : b);
    return first[0] == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(first[2]);
  }

  private long id(String which) throws IOException {
    int start = position;
    while (!atBlank() && current() != ',' && current() != '#' && current() != END) {
      position++;
    }
    String word = new String(text, start, Math.min(position - start, LONGEST_WORD), UTF_8);
    if (position - start > LONGEST_WORD) {
      throw refusal(word + "...");
    } else if (word.isEmpty()) {
      throw new IOException("line " + line + ": the " + which + " vertex id is missing");
    }
    skipBlanks();
    try {
      return Long.parseLong(word);
    } catch (NumberFormatException _) {
      throw refusal(word);
    }
  }

  private IOException refusal(String found) {
    String cause;
    if (NOT_TEXT.matcher(found).find()) {
      cause = "this is not text. An edge list must be plain or gzip, bzip2, xz or Zstandard";
    } else if (INTEGER.matcher(found).matches()) {
      cause = "the vertex id " + found + " does not fit a signed 64-bit integer";
    } else {
      cause = "the vertex id '" + found + "' is not an integer";
      cause += line == 1 ? ". If the line is a header, put # before it" : "";
    }
    return new IOException("line " + line + ": " + cause);
  }

  private void skipBlanks() {
    while (atBlank()) {
      position++;
    }
  }

  private boolean atBlank() {
    return current() == ' ' || current() == '\t';
  }

  private int current() {
    return position < limit ? Byte.toUnsignedInt(text[position]) : END;
  }
}
