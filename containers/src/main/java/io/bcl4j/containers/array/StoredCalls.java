package io.bcl4j.containers.array;

import io.bcl4j.containers.support.Encoded;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Reads and writes elements of variable size at arbitrary indices. Owners that are reached by
 * messages do that themselves, in one round trip for each MB. All other elements, and those that an
 * owner has skipped, are left to {@link StoredCells}.
 */
final class StoredCalls {
  /** The most indices in one batch of reads. */
  private static final int READS_PER_BATCH = 1 << 14;

  /** The most room that is set aside for an element whose length is not known yet. */
  private static final int LONGEST_GUESS = 4 << 10;

  /** What a read takes in a call and its reply, besides the element. */
  private static final int READ_OVERHEAD = Long.BYTES + Integer.BYTES;

  /** Takes an element's bytes, which are only lent. One that was never set has none. */
  interface Sink {
    void accept(int position, byte[] bytes, int at, int length);
  }

  private StoredCalls() {}

  /** Passes each element to a sink with its position among the indices, in any order. */
  static void read(Shares shares, long[] indices, Sink sink) {
    for (int from = 0, count; from < indices.length; from += count) {
      count = Math.min(READS_PER_BATCH, indices.length - from);
      readBatch(shares, indices, from, count, sink);
    }
  }

  /**
   * The first pass guesses how long the elements are. An owner reports the lengths of those that do
   * not fit its reply, and the second pass makes room for exactly those.
   */
  private static void readBatch(Shares shares, long[] indices, int from, int count, Sink sink) {
    int[] lengths = new int[count];
    Arrays.fill(
        lengths, Math.min(ElementCalls.BUDGET_BYTES / count - READ_OVERHEAD, LONGEST_GUESS));
    BitSet unread = new BitSet(count);
    unread.set(0, count);
    ElementCalls calls =
        new ElementCalls(
            shares,
            ElementService.READ,
            (element, reply, at) -> {
              int length = LittleEndian.getInt(reply, at);
              if (length < 0) {
                lengths[element] = ~length;
                return at + Integer.BYTES;
              }
              unread.clear(element);
              sink.accept(from + element, reply, at + Integer.BYTES, length);
              return at + Integer.BYTES + length;
            });
    Layout layout = shares.layout();
    for (int pass = 0; pass < 2 && shares.anyOwnerTakesCalls; pass++) {
      for (int i = unread.nextSetBit(0); i >= 0; i = unread.nextSetBit(i + 1)) {
        int member = layout.member(indices[from + i]);
        if (ElementCalls.carries(shares, member, lengths[i])) {
          calls.add(i, member, layout.local(indices[from + i]), 0, Integer.BYTES + lengths[i]);
        }
      }
      calls.finish();
    }
    int[] rest = unread.stream().toArray();
    int[] next = {0};
    StoredCells.read(
        shares,
        rest.length,
        i -> indices[from + rest[(int) i]],
        (bytes, at, length) -> sink.accept(from + rest[next[0]++], bytes, at, length));
  }

  /** Writes a batch to the indices that start at {@code from}. */
  static void write(Shares shares, long[] indices, int from, Encoded items) {
    if (!shares.anyOwnerTakesCalls) {
      StoredCells.write(shares, i -> indices[from + i], items);
      return;
    }
    int[] rest = writeByCalls(shares, indices, from, items);
    Encoded restItems = new Encoded();
    for (int i : rest) {
      restItems.add(items.array(), items.start(i), items.length(i));
    }
    StoredCells.write(shares, i -> indices[from + rest[i]], restItems);
  }

  /** Returns the numbers of the items that have not been written. */
  private static int[] writeByCalls(Shares shares, long[] indices, int from, Encoded items) {
    BitSet unwritten = new BitSet(items.size());
    ElementCalls calls =
        new ElementCalls(
            shares,
            ElementService.WRITE,
            (element, reply, at) -> {
              unwritten.set(element, reply[at] == 0);
              return at + 1;
            });
    Layout layout = shares.layout();
    for (int i = 0; i < items.size(); i++) {
      int member = layout.member(indices[from + i]);
      int sentBytes = Integer.BYTES + items.length(i);
      if (ElementCalls.carries(shares, member, sentBytes)) {
        ByteWriter request = calls.add(i, member, layout.local(indices[from + i]), sentBytes, 1);
        request.writeInt(items.length(i));
        request.writeBytes(items.array(), items.start(i), items.length(i));
      } else {
        unwritten.set(i);
      }
    }
    calls.finish();
    return unwritten.stream().toArray();
  }
}
