package io.bcl4j.containers.table;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The words of a segment, and runs of bytes between it and an array. Each access to a segment
 * inlines many methods of the JDK, so these methods have few of them, which shortens compilation.
 */
final class Segments {
  static final ValueLayout.OfLong PLAIN =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  static final VarHandle ATOMIC =
      ValueLayout.JAVA_LONG.withOrder(ByteOrder.LITTLE_ENDIAN).varHandle();

  private static final int WORD = Long.BYTES;

  private Segments() {}

  /** Returns whether a segment has some bytes at an offset, which is at least 8. */
  static boolean holds(MemorySegment segment, long offset, byte[] bytes, int at, int length) {
    int last = length - WORD;
    for (int done = 0; done < last; done += WORD) {
      if (segment.get(PLAIN, offset + done) != LittleEndian.getLong(bytes, at + done)) {
        return false;
      }
    }
    // A run of less than a word is compared in the high bytes of the word that ends with it.
    int surplusBits = Math.max(-last, 0) * Byte.SIZE;
    long expected = wordAt(bytes, at + Math.max(last, 0)) << surplusBits;
    return length == 0 || (segment.get(PLAIN, offset + last) ^ expected) >>> surplusBits == 0;
  }

  /** Returns a word of an array, with zeros for any bytes that lie beyond its end. */
  static long wordAt(byte[] bytes, int at) {
    return at <= bytes.length - WORD ? LittleEndian.getLong(bytes, at) : partialWordAt(bytes, at);
  }

  private static long partialWordAt(byte[] bytes, int at) {
    long word = 0;
    for (int i = bytes.length - 1; i >= at; i--) {
      word = word << Byte.SIZE | (bytes[i] & 0xFF);
    }
    return word;
  }

  static void read(MemorySegment segment, long offset, byte[] target, int at, int length) {
    if (length == WORD) {
      LittleEndian.setLong(target, at, segment.get(PLAIN, offset));
    } else {
      MemorySegment.copy(segment, JAVA_BYTE, offset, target, at, length);
    }
  }

  static void write(byte[] source, int at, MemorySegment segment, long offset, int length) {
    if (length == WORD) {
      segment.set(PLAIN, offset, LittleEndian.getLong(source, at));
    } else {
      MemorySegment.copy(source, at, segment, JAVA_BYTE, offset, length);
    }
  }
}
