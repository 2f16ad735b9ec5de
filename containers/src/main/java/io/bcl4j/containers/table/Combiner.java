package io.bcl4j.containers.table;

import io.bcl4j.containers.buffer.PendingWrites;
import io.bcl4j.containers.buffer.WriteProtocol;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Combines a sender's writes to the same key, so that a frequent key travels once for many writes.
 *
 * <p>Writes collect in a <em>window</em>, in their order. An index remembers where the latest write
 * to each key lies, unless another key has taken its place in the index. A new write is folded into
 * that one if the result has the same length, and is appended otherwise. A full window is sent on.
 *
 * <p>The window starts small, and doubles while combining pays. When it does not, it shrinks, and
 * writes bypass it for a while.
 */
final class Combiner implements WriteProtocol {
  private static final int SMALLEST_WINDOW = 32 << 10;

  /** It is 2 MB, unless the heap is small. */
  private static final int LARGEST_WINDOW =
      Integer.highestOneBit(
          Math.clamp(Runtime.getRuntime().maxMemory() / 128, SMALLEST_WINDOW, 2 << 20));

  private static final int WINDOW_BYTES_PER_INDEX_SLOT = 8;

  /** Combining pays if at least one in so many bytes is saved. */
  private static final int WORTHWHILE_FRACTION = 4;

  /** The bypass doubles with each window in a row that has not paid, up to so many bytes. */
  private static final int LONGEST_BYPASS = 2 << 20;

  /** The hash and the comparison read the first so many bytes of a key as two words. */
  private static final int PREFIX_BYTES = 2 * Long.BYTES;

  /** The comparison may read so far beyond the start of the window's last write. */
  private static final int SLACK = RequestLayout.SHORT_HEADER + PREFIX_BYTES;

  /** The window's first write lies here, because 0 marks an empty slot of the index. */
  private static final int FIRST_WRITE = 1;

  private static final int GROUP = 128;
  private static final long MULTIPLIER = 0x9E37_79B9_7F4A_7C15L;

  /** For each length up to {@link #PREFIX_BYTES}, the bits of each word that belong to the key. */
  private static final long[] FIRST_MASKS = masks(0);

  private static final long[] SECOND_MASKS = masks(Long.BYTES);

  private final Format format;
  private final @Nullable Merger<?> merger;
  private final WriteProtocol next;
  private final PendingWrites window = new PendingWrites();
  private int[] index = {};
  private int capacity = SMALLEST_WINDOW;
  private long bytesTaken;
  private long bytesToBypass;
  private int bypassLength;

  // The group of writes that is being combined.
  private final int[] starts = new int[GROUP + 1];
  private final int[] keys = new int[GROUP];
  private final int[] values = new int[GROUP];
  private final int[] slots = new int[GROUP];
  private final long[] firstWords = new long[GROUP];
  private final long[] secondWords = new long[GROUP];
  private int count;

  Combiner(Format format, @Nullable Merger<?> merger, WriteProtocol next) {
    this.format = format;
    this.merger = merger;
    this.next = next;
    window.from = window.to = FIRST_WRITE;
  }

  private static long[] masks(int skipped) {
    long[] masks = new long[PREFIX_BYTES + 1];
    for (int length = skipped + 1; length <= PREFIX_BYTES; length++) {
      masks[length] = -1L >>> (Byte.SIZE * Math.max(Long.BYTES + skipped - length, 0));
    }
    return masks;
  }

  @Override
  public void send(PendingWrites writes, boolean mayHoldBack) {
    if (!mayHoldBack) {
      bytesToBypass = 0; // The next phase may have other keys.
      sendWindow();
      next.send(writes, false);
      return;
    }
    // A window that was sent only in part, because the heap was full, must take no further write.
    if (writes.size() > capacity - window.to || window.from > FIRST_WRITE) {
      sendFullWindow();
    }
    if (bytesToBypass > 0 || writes.size() > capacity - window.to) {
      bytesToBypass -= writes.size();
      next.send(writes, false);
      return;
    }
    if (window.bytes.length != capacity + SLACK) { // The window is empty.
      index = new int[capacity / WINDOW_BYTES_PER_INDEX_SLOT];
      window.bytes = new byte[capacity + SLACK];
    }
    bytesTaken += writes.size();
    while (writes.from < writes.to) {
      int end = readGroup(writes.bytes, writes.from, writes.to);
      loadEarlierWrites();
      combineGroup(writes.bytes);
      writes.from = end;
    }
  }

  private void sendFullWindow() {
    boolean wasUsed = window.to > FIRST_WRITE;
    boolean paid = (bytesTaken - window.to) * WORTHWHILE_FRACTION >= bytesTaken;
    sendWindow();
    if (wasUsed && paid) {
      capacity = Math.min(2 * capacity, LARGEST_WINDOW);
      bypassLength = 0;
    } else if (wasUsed) {
      capacity = Math.max(capacity / 2, SMALLEST_WINDOW);
      bypassLength = Math.clamp(2L * bypassLength, SMALLEST_WINDOW, LONGEST_BYPASS);
      bytesToBypass = bypassLength;
    }
  }

  private void sendWindow() {
    if (window.to > FIRST_WRITE) {
      next.send(window, false);
      Arrays.fill(index, 0);
      window.from = window.to = FIRST_WRITE;
      bytesTaken = 0;
    }
  }

  /** Hashes the next writes, and returns where they end. */
  private int readGroup(byte[] bytes, int from, int to) {
    int shift = Long.numberOfLeadingZeros(index.length - 1);
    int at = from;
    int number = 0;
    for (; at < to && number < GROUP; number++) {
      int keyLength = RequestLayout.keyLength(format, bytes, at);
      int valueLength = RequestLayout.valueLength(format, bytes, at, keyLength);
      int key = at + RequestLayout.headerLength(format, keyLength, valueLength);
      int prefix = Math.min(keyLength, PREFIX_BYTES);
      long first = Segments.wordAt(bytes, key) & FIRST_MASKS[prefix];
      long second = Segments.wordAt(bytes, key + Long.BYTES) & SECOND_MASKS[prefix];
      long hash = mix(mix(first) ^ second);
      if (keyLength > PREFIX_BYTES) {
        hash ^= Hashes.hash(bytes, key + PREFIX_BYTES, keyLength - PREFIX_BYTES);
      }
      int slot = (int) (hash >>> shift);
      starts[number] = at;
      keys[number] = key;
      values[number] = key + keyLength;
      slots[number] = slot;
      firstWords[number] = first;
      secondWords[number] = second;
      at = key + keyLength + valueLength;
    }
    starts[number] = at;
    count = number;
    return at;
  }

  /** This is a loop of its own, so that its cache misses overlap. */
  private void loadEarlierWrites() {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += window.bytes[index[slots[i]] + PREFIX_BYTES];
    }
    MappedChains.consume(sum);
  }

  private static long mix(long word) {
    return (word ^ word >>> Integer.SIZE) * MULTIPLIER;
  }

  private void combineGroup(byte[] bytes) {
    for (int i = 0; i < count; i++) {
      int earlier = index[slots[i]];
      if (earlier == 0 || !hasSameKey(earlier, i, bytes) || !tryFold(earlier, i, bytes)) {
        int length = starts[i + 1] - starts[i];
        System.arraycopy(bytes, starts[i], window.bytes, window.to, length);
        index[slots[i]] = window.to;
        window.to += length;
      }
    }
  }

  /** Returns whether a write in the window has the key and the value length of one in the group. */
  private boolean hasSameKey(int earlier, int write, byte[] bytes) {
    byte[] held = window.bytes;
    int start = starts[write];
    int header = keys[write] - start;
    int keyLength = values[write] - keys[write];
    if (keyLength > PREFIX_BYTES || header > RequestLayout.SHORT_HEADER) {
      int length = header + keyLength;
      return earlier + length <= window.to
          && Arrays.equals(held, earlier + 1, earlier + length, bytes, start + 1, start + length);
    }
    long first = LittleEndian.getLong(held, earlier + header) & FIRST_MASKS[keyLength];
    long second =
        LittleEndian.getLong(held, earlier + header + Long.BYTES) & SECOND_MASKS[keyLength];
    long difference = (first ^ firstWords[write]) | (second ^ secondWords[write]);
    if (!format.fixed()) {
      difference |= (held[earlier + 1] ^ bytes[start + 1]) | (held[earlier + 2] ^ bytes[start + 2]);
    }
    return difference == 0;
  }

  /** Folds a write into an earlier one for its key, if the result fits there. */
  private boolean tryFold(int earlier, int write, byte[] bytes) {
    int value = values[write];
    int length = starts[write + 1] - value;
    int old = earlier + value - starts[write];
    if (bytes[starts[write] + RequestLayout.KIND] != Request.PUT) {
      return tryMerge(old, length, bytes, value, length);
    }
    window.bytes[earlier + RequestLayout.KIND] = Request.PUT;
    System.arraycopy(bytes, value, window.bytes, old, length);
    return true;
  }

  private boolean tryMerge(int old, int oldLength, byte[] bytes, int value, int valueLength) {
    try {
      return Objects.requireNonNull(merger)
          .tryMergeInPlace(window.bytes, old, oldLength, bytes, value, valueLength);
    } catch (Throwable _) { // Both writes go to the owner as they are, and the owner reports it.
      return false;
    }
  }

  @Override
  public int apply(byte[] batch, int from, int to) {
    return next.apply(batch, from, to);
  }
}
