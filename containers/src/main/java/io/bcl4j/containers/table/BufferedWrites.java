package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.RequestLayout.KIND;

import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.MessageChannel;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Sends a map's writes to their owners in batches. A small cache remembers where the latest write
 * to each recent key sits in its batch, so that a hot key travels once in a batch.
 */
public final class BufferedWrites implements MessageChannel.Receiver {
  /** So many writes of a bulk call are made under one lock. */
  private static final int WRITES_PER_LOCK = 4096;

  private static final int RECENT_KEYS = 512;
  private static final int NOT_RECENT = -1;

  private final Container<Table> map;
  private final Table table;
  private final @Nullable Merger<?> merger;
  final MessageChannel channel;

  // The channel's lock guards these.
  private final long[] recentHashes = new long[RECENT_KEYS];

  /** The batch's number in the high half; in the low half, 1 more than the write's position. */
  private final long[] recentPlaces = new long[RECENT_KEYS];

  private final Request earlier = new Request();

  private final BufferApplier applier;

  private final Consumer<Runnable> aroundFlush;

  /** Collective. {@code kind} names the class that users see. */
  public BufferedWrites(
      MapAccess access, String kind, @Nullable Merger<?> merger, Consumer<Runnable> aroundFlush) {
    this.aroundFlush = aroundFlush;
    this.map = access.container();
    this.merger = merger;
    this.channel = new MessageChannel(map.team(), kind, MessageChannel.Delivery.BATCHED, this);
    String borrower = "a " + kind + (merger == null ? "" : " with a function");
    this.table = map.lend(borrower, channel::close);
    this.applier =
        new BufferApplier(
            table.singleThreaded(merger == null ? null : merger.copy()), channel::report);
    try {
      channel.open("");
    } catch (OutOfGlobalMemoryException e) {
      map.takeBack();
      throw e;
    }
  }

  /** Buffers a {@link Request#PUT} or a {@link Request#MERGE} of the entry that a writer holds. */
  public void send(int kind, ByteWriter entry, int keyLength) {
    channel.lock();
    try {
      append(kind, entry, keyLength);
    } finally {
      channel.unlock();
    }
  }

  /** Does what {@link #send(int, ByteWriter, int)} does, for the holder of the channel's lock. */
  void append(int kind, ByteWriter entry, int keyLength) {
    Format.checkLimits(keyLength, entry.size() - keyLength);
    long hash = Hashes.hash(entry.array(), 0, keyLength);
    int member = table.owner(hash);
    ByteWriter batch = channel.batch(member);
    int recent = recent(hash, member);
    if (recent == NOT_RECENT || !combine(batch.array(), recent, kind, entry, keyLength)) {
      remember(hash, member, batch.size());
      RequestLayout.writeHeader(table.format, kind, keyLength, entry.size() - keyLength, batch);
      batch.writeBytes(entry.array(), 0, entry.size());
    }
  }

  /** Folds a write into an earlier one, if that has its key and the result fits there. */
  private boolean combine(byte[] batch, int item, int kind, ByteWriter entry, int keyLength) {
    RequestLayout.read(table.format, batch, item, earlier);
    int value = earlier.key + earlier.keyLength;
    if (!Arrays.equals(batch, earlier.key, value, entry.array(), 0, keyLength)) {
      return false;
    }
    ByteWriter result = entry;
    int start = keyLength;
    if (kind == Request.MERGE) {
      result = tryMerge(batch, value, entry, keyLength);
      start = 0;
    }
    if (result == null || result.size() - start != earlier.valueLength) {
      return false;
    }
    System.arraycopy(result.array(), start, batch, value, earlier.valueLength);
    keepPut(batch, item, kind);
    return true;
  }

  private @Nullable ByteWriter tryMerge(byte[] batch, int value, ByteWriter entry, int keyLength) {
    try {
      return Objects.requireNonNull(merger)
          .merge(
              batch,
              value,
              earlier.valueLength,
              entry.array(),
              keyLength,
              entry.size() - keyLength);
    } catch (Throwable leftToTheOwner) { // The write goes there as it is, and the owner reports it.
      return null;
    }
  }

  /** Two writes that have been folded into one are a put if either was. */
  private static void keepPut(byte[] batch, int item, int kind) {
    if (kind == Request.PUT) {
      batch[item + KIND] = Request.PUT;
    }
  }

  /** Buffers a {@link Request#PUT} or a {@link Request#ADD} on a map of {@code long}s. */
  public void send(int kind, long key, long value) {
    channel.lock();
    try {
      append(kind, key, value);
    } finally {
      channel.unlock();
    }
  }

  /** Buffers the same addition for each key, with the lock taken once for many. */
  public void addToAll(long[] keys, long delta) {
    int done = 0;
    do {
      channel.lock();
      try {
        for (int end = done + Math.min(WRITES_PER_LOCK, keys.length - done); done < end; done++) {
          append(Request.ADD, keys[done], delta);
        }
      } finally {
        channel.unlock();
      }
    } while (done < keys.length);
  }

  /** The hashes of {@code long}s never collide, so a recent hash is a recent key. */
  private void append(int kind, long key, long value) {
    long hash = Hashes.hash(key);
    int member = table.owner(hash);
    ByteWriter batch = channel.batch(member);
    int recent = recent(hash, member);
    if (recent == NOT_RECENT) {
      remember(hash, member, batch.size());
      batch.writeByte((byte) kind);
      batch.writeLong(key);
      batch.writeLong(value);
      return;
    }
    int at = recent + RequestLayout.LONG_VALUE;
    LittleEndian.setLong(
        batch.array(),
        at,
        kind == Request.PUT ? value : LittleEndian.getLong(batch.array(), at) + value);
    keepPut(batch.array(), recent, kind);
  }

  private int recent(long hash, int member) {
    int index = (int) hash & (RECENT_KEYS - 1);
    if (recentHashes[index] != hash) {
      return NOT_RECENT;
    }
    long place = recentPlaces[index];
    return (int) (place >>> 32) == channel.batchNumber(member) ? (int) place - 1 : NOT_RECENT;
  }

  private void remember(long hash, int member, int item) {
    int index = (int) hash & (RECENT_KEYS - 1);
    recentHashes[index] = hash;
    recentPlaces[index] = (long) channel.batchNumber(member) << 32 | (item + 1);
  }

  @Override
  public int receive(byte[] batch, int from, int to) {
    return applier.apply(batch, from, to);
  }

  @Override
  public void aroundFlush(Runnable flush) {
    aroundFlush.accept(flush);
  }

  @Override
  public void closed() {
    map.takeBack();
  }

  /** Collective. Returns when all writes so far have been applied. */
  public void flush() {
    channel.flush();
  }

  /** Collective. Flushes, and gives the map back. */
  public void close() {
    channel.close();
  }
}
