package io.bcl4j.containers.array;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.bcl4j.containers.support.Elements;
import io.bcl4j.containers.support.Scratch;
import io.bcl4j.serialization.ByteWriter;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Turns one operation's elements into slots and back. Its indices have been checked. */
public record Bulk<T>(Shares shares, Elements<T> elements, Scratch scratch) {
  /** What an element that was never set is decoded from: enough for any record's empty fields. */
  private static final byte[] ZEROS = new byte[64 << 10];

  /** Reads one element. */
  public T get(long index) {
    if (elements.inline()) {
      byte[] slot = scratch.bytes(elements.slotBytes());
      Cells.read(shares, index, slot, 0);
      return elements.decode(scratch.in, slot, 0, elements.slotBytes());
    }
    byte[] stored = Cells.readStored(shares, index);
    byte[] bytes = stored.length == 0 ? ZEROS : stored;
    return elements.decode(scratch.in, bytes, 0, bytes.length);
  }

  /** Writes one element. */
  public void set(long index, T value) {
    ByteWriter out = scratch.out();
    int length = elements.encode(value, out);
    Cells.write(shares, index, out.array(), 0, length);
  }

  /** Reads a range. */
  public List<T> getRange(long from, int count) {
    List<T> values = new ArrayList<>();
    while (values.size() < count) {
      if (!elements.inline()) {
        values.add(get(from + values.size()));
        continue;
      }
      int part = Math.min(elements.batchSlots(), count - values.size());
      byte[] slots = scratch.bytes(part * elements.slotBytes());
      Ranges.move(shares, false, from + values.size(), part, MemorySegment.ofArray(slots));
      decode(slots, part, values);
    }
    return values;
  }

  /** Writes a range. */
  public void setRange(long from, List<? extends T> values) {
    Iterator<? extends T> rest = values.iterator();
    for (int done = 0, part; done < values.size(); done += part) {
      part = elements.inline() ? Math.min(elements.batchSlots(), values.size() - done) : 1;
      if (elements.inline()) {
        Ranges.move(shares, true, from + done, part, MemorySegment.ofArray(encode(rest, part)));
      } else {
        set(from + done, rest.next());
      }
    }
  }

  /** Reads the elements at some indices. */
  public List<T> gather(long[] indices) {
    List<T> values = new ArrayList<>();
    while (values.size() < indices.length) {
      if (!elements.inline()) {
        values.add(get(indices[values.size()]));
        continue;
      }
      int part = part(indices.length - values.size());
      byte[] slots = scratch.bytes(part * elements.slotBytes());
      Cells.gather(shares, indices, values.size(), part, slots);
      decode(slots, part, values);
    }
    return values;
  }

  /** Writes the elements at some indices. */
  public void scatter(long[] indices, List<? extends T> values) {
    Iterator<? extends T> rest = values.iterator();
    for (int done = 0, part; done < indices.length; done += part) {
      part = elements.inline() ? part(indices.length - done) : 1;
      if (elements.inline()) {
        Cells.scatter(shares, indices, done, part, encode(rest, part));
      } else {
        set(indices[done], rest.next());
      }
    }
  }

  /** Reads or writes the elements at some indices, from or to consecutive ones of a segment. */
  public void moveAt(boolean write, long[] indices, MemorySegment data) {
    int size = elements.slotBytes();
    for (int done = 0, part; done < indices.length; done += part) {
      part = part(indices.length - done);
      byte[] slots = scratch.bytes(part * size);
      if (write) {
        MemorySegment.copy(data, JAVA_BYTE, (long) done * size, slots, 0, part * size);
        Cells.scatter(shares, indices, done, part, slots);
      } else {
        Cells.gather(shares, indices, done, part, slots);
        MemorySegment.copy(slots, 0, data, JAVA_BYTE, (long) done * size, part * size);
      }
    }
  }

  private int part(int left) {
    return Math.min(Math.min(Cells.BATCH, elements.batchSlots()), left);
  }

  private byte[] encode(Iterator<? extends T> values, int count) {
    ByteWriter out = scratch.out();
    for (int i = 0; i < count; i++) {
      elements.encode(values.next(), out);
    }
    return out.array();
  }

  private void decode(byte[] slots, int count, List<T> values) {
    for (int i = 0; i < count; i++) {
      values.add(
          elements.decode(scratch.in, slots, i * elements.slotBytes(), elements.slotBytes()));
    }
  }
}
