package io.bcl4j.core.internal;

import io.bcl4j.core.OutOfGlobalMemoryException;
import java.util.ArrayList;
import java.util.List;

/**
 * Moves the large values of one allToAll directly from their senders to their receivers. Through
 * the mailboxes they would be forwarded up to log P times, at a round trip for every 8 KB.
 *
 * <p>A sender treats its large values as one stream of bytes, and shows it part by part in a window
 * in its own global memory. Only an {@link Envelope} goes through the mailboxes. In each round the
 * receivers read their bytes from one half of the window while the sender fills the other half, and
 * a barrier ends the round. Every rank gets an envelope from every rank, so all know how many
 * rounds there are. If no rank has large values, there are none.
 *
 * <p>The stream is in the order of distance around the ring, so in each round the ranks read from
 * different senders. A sender that has no room for a window puts all its values into the envelopes.
 */
final class DirectValues {
  /** A shorter value is cheaper to forward with others than to read by itself. */
  private static final int SMALLEST_VALUE = 512;

  /** Up to this many bytes take fewer round trips through the mailboxes than a round does. */
  private static final int MOST_BYTES_FORWARDED = 2 * MailboxLayout.PIECE_BYTES;

  private static final int LARGEST_ROUND = 2 << 20;
  private static final int SMALLEST_ROUND = 32 << 10;

  private final RankMemory memory;
  private final List<byte[]> values;
  private final List<Envelope> sent = new ArrayList<>();

  /** The address of this rank's window, or 0 if it has none. */
  private long window;

  private int roundBytes;

  /** Element d of {@code values} is for the rank d above this one. */
  DirectValues(RankMemory memory, List<byte[]> values) {
    this.memory = memory;
    this.values = values;
  }

  /** Shows the first part of the stream, and returns an envelope for each value. */
  List<Envelope> offer() {
    long total = 0;
    for (int distance = 0; distance < values.size(); distance++) {
      total += isLarge(distance) ? values.get(distance).length : 0;
    }
    if (total > MOST_BYTES_FORWARDED) {
      tryAllocateWindow(total);
    }
    int rounds = window == 0 ? 0 : Math.toIntExact(Math.ceilDiv(total, roundBytes));
    long start = 0;
    for (int distance = 0; distance < values.size(); distance++) {
      byte[] value = values.get(distance);
      if (window != 0 && isLarge(distance)) {
        sent.add(new Envelope.Direct(rounds, window, roundBytes, start, value.length));
        start += value.length;
      } else {
        sent.add(new Envelope.Inline(rounds, value));
      }
    }
    show(0);
    return new ArrayList<>(sent);
  }

  /** A rank's value for itself goes nowhere. */
  private boolean isLarge(int distance) {
    return distance > 0 && values.get(distance).length >= SMALLEST_VALUE;
  }

  private void tryAllocateWindow(long total) {
    for (roundBytes = LARGEST_ROUND; roundBytes >= SMALLEST_ROUND; roundBytes /= 2) {
      try {
        window = memory.allocate(memory.rank(), Math.min(total, 2L * roundBytes));
        return;
      } catch (OutOfGlobalMemoryException full) {
        // A smaller window may fit, and the mailboxes need none.
      }
    }
  }

  /**
   * Collective. Returns the values of the envelopes that this rank has received, and frees the
   * window.
   */
  List<byte[]> fetch(List<Envelope> received, Runnable barrier) {
    List<byte[]> result = new ArrayList<>();
    int rounds = 0;
    for (Envelope envelope : received) {
      rounds = Math.max(rounds, envelope.rounds());
      result.add(
          envelope instanceof Envelope.Direct direct
              ? new byte[direct.length()]
              : ((Envelope.Inline) envelope).value());
    }
    for (int round = 0; round < rounds; round++) {
      copy(round, received, result, false);
      show(round + 1);
      for (Envelope envelope : received) {
        if (envelope instanceof Envelope.Direct direct) {
          memory.await(Addresses.rank(direct.window()));
        }
      }
      barrier.run();
    }
    if (window != 0) {
      memory.free(window);
    }
    return result;
  }

  private void show(int round) {
    if (window != 0) {
      copy(round, sent, values, true);
      memory.flush(memory.rank());
    }
  }

  /** Posts the writes or the reads for those parts of some values that belong to a round. */
  private void copy(int round, List<Envelope> envelopes, List<byte[]> bytes, boolean write) {
    for (int i = 0; i < envelopes.size(); i++) {
      if (!(envelopes.get(i) instanceof Envelope.Direct direct)) {
        continue;
      }
      long roundStart = (long) round * direct.roundBytes();
      long from = Math.max(direct.start(), roundStart);
      long to = Math.min(direct.start() + direct.length(), roundStart + direct.roundBytes());
      if (from >= to) {
        continue;
      }
      long address = direct.window() + from % (2L * direct.roundBytes());
      int index = (int) (from - direct.start());
      if (write) {
        memory.rputAsync(address, bytes.get(i), index, (int) (to - from));
      } else {
        memory.rgetAsync(address, bytes.get(i), index, (int) (to - from));
      }
    }
  }
}
