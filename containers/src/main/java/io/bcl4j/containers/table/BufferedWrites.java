package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BufferLayout.ADD;
import static io.bcl4j.containers.table.BufferLayout.MERGE;
import static io.bcl4j.containers.table.BufferLayout.OPERATION;
import static io.bcl4j.containers.table.BufferLayout.PUT;

import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.MessageChannel;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;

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
  private final int members;
  private final Format format;
  private final Merger merger;
  private final MessageChannel channel;
  private final BatchApplier applier;
  private final long[] recentHashes = new long[RECENT_KEYS];

  /** The batch's number in the high half; in the low half, 1 more than the write's position. */
  private final long[] recentPlaces = new long[RECENT_KEYS];

  private final ByteWriter combined = new ByteWriter();

  /** Collective. {@code kind} names the class that users see. */
  public BufferedWrites(MapAccess access, String kind, Merger merger) {
    this.map = access.container();
    this.members = map.team().size();
    this.merger = merger;
    this.channel = new MessageChannel(map.team(), kind, MessageChannel.Delivery.BATCHED, this);
    String borrower = "a " + kind + (merger.equals(Merger.NONE) ? "" : " with a function");
    Table table = map.lend(borrower, channel::close);
    this.format = table.format;
    this.applier = new BatchApplier(table, merger, channel::report);
    try {
      channel.open("");
    } catch (OutOfGlobalMemoryException e) {
      map.takeBack();
      throw e;
    }
  }

  @Override
  public int receive(byte[] batch, int from, int to) {
    return applier.apply(batch, from, to);
  }

  @Override
  public void closed() {
    map.takeBack();
  }

  /** Buffers a put, or else a merge, of the entry that {@code entry} holds. */
  public void send(boolean put, ByteWriter entry, int keyLength) {
    Format.checkLimits(keyLength, entry.size() - keyLength);
    channel.lock();
    try {
      append(put, entry, keyLength);
    } finally {
      channel.unlock();
    }
  }

  private void append(boolean put, ByteWriter entry, int keyLength) {
    long hash = Hashes.hash(entry.array(), 0, keyLength);
    int member = Table.owner(hash, members);
    ByteWriter batch = channel.batch(member);
    int recent = recent(hash, member);
    if (recent == NOT_RECENT || !combine(batch.array(), recent, put, entry, keyLength)) {
      int item = BufferLayout.append(format, batch, put ? PUT : MERGE, entry, keyLength);
      remember(hash, member, item);
    }
  }

  /** Buffers a put, or else an addition, on a map of {@code long}s. Their hashes never collide. */
  public void send(boolean put, long key, long value) {
    channel.lock();
    try {
      append(put, key, value);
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
          append(false, keys[done], delta);
        }
      } finally {
        channel.unlock();
      }
    } while (done < keys.length);
  }

  private void append(boolean put, long key, long value) {
    long hash = Hashes.hash(key);
    int member = Table.owner(hash, members);
    ByteWriter batch = channel.batch(member);
    int recent = recent(hash, member);
    if (recent != NOT_RECENT) {
      combine(batch.array(), recent, put, value);
    } else {
      int item = BufferLayout.append(batch, put ? PUT : ADD, key, value);
      remember(hash, member, item);
    }
  }

  private int recent(long hash, int member) {
    int index = (int) hash & (RECENT_KEYS - 1);
    long place = recentPlaces[index];
    return recentHashes[index] == hash && (int) (place >>> 32) == channel.batchNumber(member)
        ? (int) place - 1
        : NOT_RECENT;
  }

  private void remember(long hash, int member, int item) {
    int index = (int) hash & (RECENT_KEYS - 1);
    recentHashes[index] = hash;
    recentPlaces[index] = (long) channel.batchNumber(member) << 32 | (item + 1);
  }

  private void combine(byte[] batch, int item, boolean put, long value) {
    int at = item + BufferLayout.LONG_VALUE;
    LittleEndian.setLong(batch, at, put ? value : LittleEndian.getLong(batch, at) + value);
    if (put) {
      batch[item + OPERATION] = PUT;
    }
  }

  /** Folds a write into an earlier one, if it is for the same key and the result fits there. */
  private boolean combine(byte[] batch, int item, boolean put, ByteWriter entry, int keyLength) {
    int key = BufferLayout.entry(format, item);
    if (BufferLayout.keyLength(format, batch, item) != keyLength
        || !Format.sameBytes(batch, key, entry.array(), 0, keyLength)) {
      return false;
    }
    int room = BufferLayout.length(format, batch, item) - keyLength;
    int length = entry.size() - keyLength;
    combined.truncate(0);
    if (put) {
      combined.writeBytes(entry.array(), keyLength, length);
    } else if (!tryMerge(batch, key + keyLength, room, entry.array(), keyLength, length)) {
      return false;
    }
    if (combined.size() != room) {
      return false;
    }
    System.arraycopy(combined.array(), 0, batch, key + keyLength, room);
    if (put) {
      batch[item + OPERATION] = PUT;
    }
    return true;
  }

  /** If the function throws, the write goes to the owner as it is, which reports that alike. */
  private boolean tryMerge(
      byte[] old, int oldAt, int oldLength, byte[] update, int at, int length) {
    try {
      return merger.merge(old, oldAt, oldLength, update, at, length, combined);
    } catch (Throwable leftToTheOwner) {
      return false;
    }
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
