package io.bcl4j.containers.array;

import io.bcl4j.containers.bulk.EncodedArray;
import io.bcl4j.containers.support.Elements;
import io.bcl4j.containers.support.Scratch;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import java.lang.foreign.MemorySegment;
import java.util.function.Consumer;

/** Streams ranges of encoded elements of either kind, fixed or variable in size. */
public record EncodedRanges(ArrayOperations operations) implements EncodedArray {
  @Override
  public void read(long from, long count, Sink sink) {
    try (Scratch _ = operations.enter()) {
      if (operations.shares().elements.inline()) {
        readSlots(operations.shares(), from, count, sink);
      } else {
        readStored(operations.shares(), from, count, sink);
      }
    }
  }

  private static void readStored(Shares shares, long from, long count, Sink sink) {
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

  @Override
  public void write(long from, Consumer<Sink> source) {
    try (Scratch _ = operations.enter()) {
      RangeWriter range = new RangeWriter(operations.shares(), from);
      source.accept(range::accept);
      range.flush();
    }
  }
}
