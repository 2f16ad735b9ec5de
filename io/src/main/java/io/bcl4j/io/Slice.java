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
 */
record Slice(Input input, long from, long to, boolean last, Position start) {
  /** See {@link Parser#parse}. */
  private static final int LEAST_FIRST_BYTES = 16;

  /** Returns one of so many slices, as if it started like the file. */
  static Slice of(Input input, int index, int count) {
    return new Slice(
        input,
        cut(input, index, count),
        cut(input, index + 1, count),
        index == count - 1,
        Position.startOf(input.index()));
  }

  private static long cut(Input input, int index, int count) {
    return index == 0
        ? 0
        : Math.min(Math.max(input.size() * index / count, LEAST_FIRST_BYTES), input.size());
  }

  Slice startingAt(Position position) {
    return new Slice(input, from, to, last, position);
  }

  /** Opens the text. {@code progress} is told the stored bytes that are read. */
  Blocks open(LongConsumer progress) throws IOException {
    return new Blocks(text(from, to, progress), start, last);
  }

  /** Returns the text of about so many stored bytes before the slice. */
  byte[] textBefore(int bytes) throws IOException {
    int members = input.access() == Input.Access.BGZIP ? 2 * Bgzip.LARGEST_MEMBER : 0;
    try (InputStream text = text(Math.max(from - bytes - members, 0), from, _ -> {})) {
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
