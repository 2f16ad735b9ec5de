package io.bcl4j.io;

import io.bcl4j.io.encoding.Bgzip;
import io.bcl4j.io.encoding.BlockStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.util.Arrays;
import java.util.function.LongConsumer;

/**
 * The stored bytes {@code from} to {@code to} of a plain file, or the members of a bgzip file that
 * start in them. Its text may start and end anywhere, even in the middle of a line.
 *
 * @param last whether it is the last slice of its file
 * @param start the position at its start, whose state lacks the last {@code omitted} bytes
 * @param omitted how many bytes of the state equal the text before the slice, and are read from
 *     there
 */
record Slice(Input input, long from, long to, boolean last, Position start, int omitted) {
  /** See {@link Parser#parse}. */
  private static final int LEAST_FIRST_BYTES = 16;

  /** A state of up to this size is not worth reading again. */
  private static final int SHORT_STATE_BYTES = 4 << 10;

  /** Returns one of so many slices, as if it started like the file. */
  static Slice of(Input input, int index, int count) {
    return new Slice(
        input,
        cut(input, index, count),
        cut(input, index + 1, count),
        index == count - 1,
        Position.startOf(input.index()),
        0);
  }

  private static long cut(Input input, int index, int count) {
    return index == 0
        ? 0
        : Math.min(Math.max(input.size() * index / count, LEAST_FIRST_BYTES), input.size());
  }

  Slice startingAt(Position position) {
    return new Slice(input, from, to, last, position, 0);
  }

  /**
   * Does what {@link #startingAt} does, for a slice that is kept for later. A long state is mostly
   * the unfinished line, and a rank that kept that for each of its slices would need a heap that
   * grows with the number of files.
   */
  Slice keptStartingAt(Position position) {
    byte[] state = position.state();
    if (state.length <= SHORT_STATE_BYTES) {
      return startingAt(position);
    }
    try {
      byte[] before = textBefore(state.length);
      int same = 0;
      while (same < Math.min(state.length, before.length)
          && state[state.length - 1 - same] == before[before.length - 1 - same]) {
        same++;
      }
      Position shortened =
          position.next(position.line(), Arrays.copyOf(state, state.length - same));
      return new Slice(input, from, to, last, shortened, same);
    } catch (IOException _) { // Whoever reads that text reports the error.
      return startingAt(position);
    }
  }

  private Position wholeStart() throws IOException {
    if (omitted == 0) {
      return start;
    }
    int kept = start.state().length;
    byte[] before = textBefore(kept + omitted);
    if (before.length < omitted) {
      throw new IOException("the file changed while it was being read");
    }
    byte[] state = Arrays.copyOf(start.state(), kept + omitted);
    System.arraycopy(before, before.length - omitted, state, kept, omitted);
    return start.next(start.line(), state);
  }

  /** Opens the text. {@code progress} is told the stored bytes that are read. */
  Blocks open(LongConsumer progress) throws IOException {
    Position position = wholeStart();
    return new Blocks(text(from, to, progress), position, last);
  }

  /** Returns the text of about so many stored bytes before the slice. */
  byte[] textBefore(int bytes) throws IOException {
    int members = input.access() == Input.Access.BGZIP ? 2 * Bgzip.LARGEST_MEMBER : 0;
    try (InputStream text = text(Math.max(from - bytes - members, 0), from, _ -> {})) {
      if (members == 0) {
        byte[] all = new byte[(int) Math.min(bytes, from)];
        text.readNBytes(all, 0, all.length); // It throws if the file has shrunk.
        return all;
      }
      byte[] kept = {};
      // Members may unpack to a thousand times their size, so only the last bytes are kept.
      for (byte[] more = text.readNBytes(2 * bytes);
          more.length > 0;
          more = text.readNBytes(2 * bytes)) {
        int old = Math.clamp(bytes - (long) more.length, 0, kept.length);
        kept = Arrays.copyOfRange(kept, kept.length - old, kept.length + more.length);
        System.arraycopy(more, 0, kept, old, more.length);
      }
      return kept;
    }
  }

  private InputStream text(long first, long end, LongConsumer progress) throws IOException {
    if (input.access() != Input.Access.BGZIP) {
      return range(first, end, progress);
    }
    long lastMemberEnd = nextMember(end);
    return Bgzip.unpack(
        range(nextMember(first), lastMemberEnd, progress), lastMemberEnd == input.size());
  }

  private long nextMember(long offset) throws IOException {
    long end = Math.min(offset + Bgzip.LARGEST_MEMBER + Bgzip.MARK_BYTES, input.size());
    try (InputStream stored = range(offset, end, _ -> {})) {
      int found = Bgzip.firstMember(stored.readAllBytes());
      if (found < 0 && end < input.size()) {
        throw new IOException("it is not bgzip throughout");
      }
      return found < 0 ? end : offset + found;
    }
  }

  private InputStream range(long first, long end, LongConsumer progress) throws IOException {
    // Unlike a FileChannel, this is not closed by an interrupt.
    RandomAccessFile file = new RandomAccessFile(input.path().toFile(), "r");
    return new BlockStream(file) {
      private long at = first;

      @Override
      protected int readSome(byte[] into, int index, int length) throws IOException {
        if (at == end) {
          return -1;
        }
        file.seek(at);
        int count = file.read(into, index, (int) Math.min(length, end - at));
        if (count < 0) {
          throw new IOException(
              "byte " + file.length() + ": the file shrank while it was being read");
        }
        at += count;
        progress.accept(count);
        return count;
      }
    };
  }
}
