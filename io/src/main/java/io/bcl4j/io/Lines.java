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
    int feeds = action == null && kept <= Blocks.BYTES ? countFeeds(text, end) : 0;
    if (feeds > 0) {
      line += feeds;
      from = end;
      while (text[from - 1] != '\n') {
        from--;
      }
    }
    for (int at = lineEnd(text, Math.max(kept - 1, from), end);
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

  /** Counts line feeds with no branch for each, or returns 0 if there is a carriage return. */
  private static int countFeeds(byte[] text, int end) {
    int feeds = 0;
    long returns = 0;
    int at = 0;
    for (; at <= end - Long.BYTES; at += Long.BYTES) {
      long word = LittleEndian.getLong(text, at);
      feeds += Long.bitCount(zeroBytes(word ^ 0x0A0A_0A0A_0A0A_0A0AL));
      returns |= zeroBytes(word ^ 0x0D0D_0D0D_0D0D_0D0DL);
    }
    for (; at < end; at++) {
      feeds += text[at] == '\n' ? 1 : 0;
      returns |= text[at] == '\r' ? 1 : 0;
    }
    return returns == 0 ? feeds : 0;
  }

  /** Returns the top bit of each byte that is 0. */
  private static long zeroBytes(long word) {
    long low = 0x7F7F_7F7F_7F7F_7F7FL;
    return ~(((word & low) + low) | word | low);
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
