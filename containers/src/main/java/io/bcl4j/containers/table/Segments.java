package io.bcl4j.containers.table;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The words of a segment, and short runs of bytes between it and an array. Those go word by word,
 * with a last word that overlaps the one before, since a call to copy memory costs more than that.
 */
final class Segments {
  static final ValueLayout.OfLong PLAIN =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  static final VarHandle ATOMIC =
      ValueLayout.JAVA_LONG.withOrder(ByteOrder.LITTLE_ENDIAN).varHandle();

  private static final int WORD = Long.BYTES;
  private static final int SHORT_RUN = 4 * WORD;

  private Segments() {}

  static boolean holds(MemorySegment segment, long offset, byte[] bytes, int at, int length) {
    if (length < WORD || length > 3 * WORD) {
      return MemorySegment.mismatch(
              segment,
              offset,
              offset + length,
              MemorySegment.ofArray(bytes),
              at,
              (long) at + length)
          < 0;
    }
    int last = length - WORD;
    return same(segment, offset, bytes, at, 0)
        && (last == 0 || same(segment, offset, bytes, at, last))
        && (last <= WORD || same(segment, offset, bytes, at, WORD));
  }

  private static boolean same(MemorySegment segment, long offset, byte[] bytes, int at, int word) {
    return segment.get(PLAIN, offset + word) == LittleEndian.getLong(bytes, at + word);
  }

  /** Copies to the start of an array. */
  static void read(MemorySegment segment, long offset, byte[] target, int length) {
    if (length == WORD) {
      LittleEndian.setLong(target, 0, segment.get(PLAIN, offset));
    } else {
      MemorySegment.copy(segment, JAVA_BYTE, offset, target, 0, length);
    }
  }

  static void write(byte[] source, int at, MemorySegment segment, long offset, int length) {
    if (length < WORD || length > SHORT_RUN) {
      MemorySegment.copy(source, at, segment, JAVA_BYTE, offset, length);
      return;
    }
    int last = length - WORD;
    segment.set(PLAIN, offset, LittleEndian.getLong(source, at));
    if (last > WORD) {
      segment.set(PLAIN, offset + WORD, LittleEndian.getLong(source, at + WORD));
      segment.set(PLAIN, offset + last - WORD, LittleEndian.getLong(source, at + last - WORD));
    }
    if (last > 0) {
      segment.set(PLAIN, offset + last, LittleEndian.getLong(source, at + last));
    }
  }
}
