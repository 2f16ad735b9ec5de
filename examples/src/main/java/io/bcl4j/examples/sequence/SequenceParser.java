package io.bcl4j.examples.sequence;

import io.bcl4j.examples.sequence.ParserState.Part;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * The grammar of FASTA and FASTQ, as a state machine that takes text in blocks of any size.
 *
 * <p>Sequences and qualities may be wrapped. A quality ends when it is as long as its sequence,
 * which is the only way to tell a quality line that starts with {@code @} from a title. Blanks and
 * empty lines mean nothing, and a line ends with LF, CR or both.
 */
final class SequenceParser {
  private static final String GAPS = "-.*?";
  private static final byte DOS_END_OF_FILE = 0x1A;

  private final SequenceSink sink;
  private final byte[] recent;
  private int recentCount;
  private Part part;
  private boolean inLine;
  private boolean afterReturn;
  private long line;
  private long recordLines;
  private long bases;
  private long qualities;

  SequenceParser(ParserState state, SequenceSink sink) {
    this.sink = sink;
    part = state.part();
    inLine = state.inLine();
    afterReturn = state.afterReturn();
    line = state.line();
    recordLines = state.recordLines();
    bases = state.bases();
    qualities = state.qualities();
    recent =
        Arrays.copyOf(state.recent().getBytes(StandardCharsets.US_ASCII), ParserState.MOST_RECENT);
    recentCount = state.recent().length();
  }

  ParserState state() {
    return new ParserState(
        part,
        inLine,
        afterReturn,
        line,
        recordLines,
        bases,
        qualities,
        new String(recent, 0, recentCount, StandardCharsets.US_ASCII));
  }

  void parse(byte[] text, int from, int to) throws DamageException {
    int at = from;
    while (at < to) {
      byte next = text[at];
      if (next == '\n' || next == '\r') {
        if (next == '\r' || !afterReturn) {
          endLine();
        }
        at++;
      } else if (next == ' ' || next == '\t' || (!inLine && isFileMark(next))) {
        at++;
      } else {
        if (!inLine) {
          startLine(next);
        }
        at = parseRun(text, at, to);
      }
      afterReturn = next == '\r';
    }
  }

  /** Takes the end of the input. */
  void finish() throws DamageException {
    if (inLine) {
      endLine();
    }
    if (inFastqRecord()) {
      String missing =
          part == Part.FASTQ_QUALITY
              ? "after " + qualities + " of its " + bases + " quality values"
              : "before its '+' line";
      throw DamageException.atLine(
          line - recordLines,
          "the file ends in the FASTQ record that starts here, " + missing + ". Is it cut short?");
    }
    sink.endSequence();
  }

  /** Lets the first character of a line say what the line is. */
  private void startLine(byte first) throws DamageException {
    inLine = true;
    if (part == Part.FASTQ_SEQUENCE && first == '+') {
      endSequence();
      part = Part.FASTQ_PLUS;
    } else if (inFastqRecord()) {
      return;
    } else if (first == '>' || first == '@') {
      endSequence();
      part = first == '>' ? Part.FASTA_TITLE : Part.FASTQ_TITLE;
    } else if (first == ';') {
      part = part == Part.BETWEEN ? Part.COMMENT : Part.FASTA_TITLE;
    } else if (part == Part.BETWEEN) {
      throw DamageException.atLine(
          line, "a record starts with '>' (FASTA) or '@' (FASTQ), not with " + describe(first));
    }
  }

  /** Takes at least one character, and stops at a line's end. Returns the index after the last. */
  private int parseRun(byte[] text, int from, int to) throws DamageException {
    return switch (part) {
      case FASTA_SEQUENCE, FASTQ_SEQUENCE -> parseSequence(text, from, to);
      case FASTQ_QUALITY -> parseQuality(text, from, to);
      default -> skipTitle(text, from, to);
    };
  }

  private int parseSequence(byte[] text, int from, int to) throws DamageException {
    int end = Runs.endOfLetters(text, from, to);
    if (end == from) {
      if (GAPS.indexOf(text[from]) < 0) {
        throw misplaced(text[from], "a sequence");
      }
      end++;
    }
    if (part == Part.FASTQ_SEQUENCE) {
      bases += end - from;
    }
    sink.append(text, from, end);
    int added = Math.min(end - from, recent.length);
    int kept = Math.min(recentCount, recent.length - added);
    System.arraycopy(recent, recentCount - kept, recent, 0, kept);
    System.arraycopy(text, end - added, recent, kept, added);
    recentCount = kept + added;
    return end;
  }

  private void endSequence() {
    sink.endSequence();
    recentCount = 0;
  }

  private int parseQuality(byte[] text, int from, int to) throws DamageException {
    int end = Runs.endOfVisible(text, from, to);
    if (end == from) {
      throw misplaced(text[from], "a quality");
    }
    qualities += end - from;
    if (qualities > bases) {
      throw DamageException.atLine(
          line - recordLines,
          "the FASTQ record that starts here has "
              + bases
              + " bases, and a quality of another length");
    }
    return end;
  }

  /** A title may be in any code page, but zeros are what a crash or a lost block leaves. */
  private int skipTitle(byte[] text, int from, int to) throws DamageException {
    if (text[from] == 0) {
      throw misplaced(text[from], "a title");
    }
    return Runs.endOfPrintable(text, from + 1, to);
  }

  private void endLine() {
    part =
        switch (part) {
          case BETWEEN, COMMENT -> Part.BETWEEN;
          case FASTA_TITLE, FASTA_SEQUENCE -> Part.FASTA_SEQUENCE;
          case FASTQ_TITLE, FASTQ_SEQUENCE -> Part.FASTQ_SEQUENCE;
          case FASTQ_PLUS, FASTQ_QUALITY -> qualities < bases ? Part.FASTQ_QUALITY : Part.BETWEEN;
        };
    inLine = false;
    line++;
    if (inFastqRecord()) {
      recordLines++;
    } else {
      recordLines = 0;
      bases = 0;
      qualities = 0;
    }
  }

  private boolean inFastqRecord() {
    return part == Part.FASTQ_SEQUENCE
        || part == Part.FASTQ_QUALITY
        || part == Part.FASTQ_TITLE
        || part == Part.FASTQ_PLUS;
  }

  /** Marks of a file's start (UTF-8's byte-order mark) and end, which {@code cat} leaves inside. */
  private static boolean isFileMark(byte b) {
    return b == (byte) 0xEF || b == (byte) 0xBB || b == (byte) 0xBF || b == DOS_END_OF_FILE;
  }

  private DamageException misplaced(byte character, String where) {
    String hint = "";
    if (character == '>' || character == '@') {
      hint = inFastqRecord() ? ". Is the '+' line missing?" : ". Is a line break missing?";
    }
    return DamageException.atLine(line, describe(character) + " cannot be part of " + where + hint);
  }

  private static String describe(byte b) {
    return b >= '!' && b <= '~' ? "'" + (char) b + "'" : "the byte 0x%02X".formatted(b);
  }
}
