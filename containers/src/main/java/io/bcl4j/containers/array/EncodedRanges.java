package io.bcl4j.containers.array;

import io.bcl4j.containers.bulk.EncodedArray.Sink;
import io.bcl4j.containers.support.Elements;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import java.lang.foreign.MemorySegment;
import java.util.function.Consumer;

/** Streams ranges of encoded elements of either kind, fixed or variable in size. */
public final class EncodedRanges {
  private EncodedRanges() {}

  /** Passes on a range. An element that was never set comes as the encoding of its default. */
  public static void read(Shares shares, long from, long count, Sink sink) {
    if (shares.elements.inline()) {
      readSlots(shares, from, count, sink);
      return;
    }
    StoredCells.<RuntimeException>read(
        shares,
        count,
        i -> from + i,
        (bytes, at, length) -> {
          if (length > 0) {
            sink.accept(bytes, at, length);
          } else {
            ByteWriter unset = encodeUnset(shares.elements);
            sink.accept(unset.array(), 0, unset.size());
          }
        });
  }

  private static <T> ByteWriter encodeUnset(Elements<T> elements) {
    ByteWriter out = new ByteWriter();
    elements.encode(Bulk.decodeUnset(elements, new ByteReader()), out);
    return out;
  }

  private static void readSlots(Shares shares, long from, long count, Sink sink) {
    int size = shares.slotBytes;
    int most = (int) Math.min(shares.elements.batchSlots(), count);
    byte[] slots = new byte[most * size];
    for (long done = 0; done < count; done += most) {
      int part = (int) Math.min(most, count - done);
      Ranges.move(shares, false, from + done, part, MemorySegment.ofArray(slots));
      for (int i = 0; i < part; i++) {
        sink.accept(slots, i * size, size);
      }
    }
  }

  /** Sets the elements from an index on to those that a source passes to the sink it is given. */
  public static void write(Shares shares, long from, Consumer<Sink> source) {
    RangeWriter range = new RangeWriter(shares, from);
    source.accept(range::accept);
    range.flush();
  }
}
