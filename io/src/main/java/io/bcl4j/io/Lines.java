package io.bcl4j.io;

import io.bcl4j.serialization.LittleEndian;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The format of lines, which end with LF, CR or both. The last needs no end. */
public final class Lines implements Format {
  /** The format. */
  public static final Lines FORMAT = new Lines();

  private static final int LONGEST = 256 << 20;
  private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

  /** Takes lines as bytes. */
  @FunctionalInterface
  public interface Action {
    /**
     * Takes a line without its end, as a range of an array that is only lent.
     *
     * @param input the input's index in the list of names
     * @param line its number in that input, from 1
     * @throws IOException to refuse the input. The message should give the line and the cause
     */
    void accept(int input, long line, byte[] text, int from, int to) throws IOException;
  }

  private Lines() {}

  /** Returns a parser that passes on each whole line. It refuses one of more than 256 MB. */
  public static Parser parser(Action action) {
    Objects.requireNonNull(action, "action");
    return (start, text, length, last) -> split(start, text, length, last, action);
  }

  /** Counts the lines. */
  @Override
  public Position parse(Position start, byte[] text, int length, boolean last) throws IOException {
    return split(start, text, length, last, null);
  }

  /** The state is the unfinished line. A carriage return at its end may yet get a line feed. */
  private static Position split(
      Position start, byte[] block, int length, boolean last, @Nullable Action action)
      throws IOException {
    int kept = start.state().length;
    int end = kept + length;
    byte[] text = block;
    if (kept > 0) {
      text = Arrays.copyOf(start.state(), end);
      System.arraycopy(block, 0, text, kept, length);
    }
    long line = start.line();
    int from = 0;
    for (int at = lineEnd(text, Math.max(kept - 1, 0), end);
        from < end;
        at = lineEnd(text, from, end)) {
      if (at - from > LONGEST) {
        throw new IOException("line " + line + ": it is longer than 256 MB");
      } else if (!last && (at == end || (at == end - 1 && text[at] == '\r'))) {
        break;
      }
      if (action != null) {
        boolean marked =
            line == 1 && Arrays.equals(text, from, Math.min(from + 3, at), BYTE_ORDER_MARK, 0, 3);
        action.accept(start.input(), line, text, marked ? from + BYTE_ORDER_MARK.length : from, at);
      }
      from = Math.min(at + (at + 1 < end && text[at] == '\r' && text[at + 1] == '\n' ? 2 : 1), end);
      line++;
    }
    return start.next(line, Arrays.copyOfRange(text, from, end));
  }

  private static int lineEnd(byte[] text, int from, int to) {
    int at = from;
    // Eight bytes at a time: the lowest bit that is left marks the first that is at most CR.
    while (at <= to - Long.BYTES) {
      long word = LittleEndian.getLong(text, at);
      long low = (word - 0x0E0E_0E0E_0E0E_0E0EL) & ~word & 0x8080_8080_8080_8080L;
      at += Long.numberOfTrailingZeros(low) / Byte.SIZE;
      if (low != 0) {
        if (text[at] == '\n' || text[at] == '\r') {
          return at;
        }
        at++;
      }
    }
    while (at < to && text[at] != '\n' && text[at] != '\r') {
      at++;
    }
    return at;
  }

  /** Returns what follows the last line end. */
  @Override
  public Optional<byte[]> guessState(byte[] before, Position early) {
    for (int at = before.length - 1; at >= 0; at--) {
      if (before[at] == '\n' || (before[at] == '\r' && at < before.length - 1)) {
        return Optional.of(Arrays.copyOfRange(before, at + 1, before.length));
      }
    }
    return Optional.empty();
  }
}
