package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BufferLayout.ADD;
import static io.bcl4j.containers.table.BufferLayout.MERGE;
import static io.bcl4j.containers.table.BufferLayout.OPERATION;
import static io.bcl4j.containers.table.BufferLayout.PUT;

import io.bcl4j.containers.channel.Batch;
import io.bcl4j.containers.channel.Channel;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.core.internal.Resource;
import io.bcl4j.core.internal.Words;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Hashes;

/**
 * Sends a map's writes to their owners in batches. A small cache remembers where the latest write
 * to each recent key sits in its batch, so that a hot key travels once in a batch.
 */
public final class BufferedWrites implements Resource {
  private static final int RECENT_KEYS = 512;
  private static final int NOT_RECENT = -1;

  private final MapState map;
  private final RankTeam team;
  private final int members;
  private final Format format;
  private final Merger merger;
  private final Channel channel;
  private final long[] recentHashes = new long[RECENT_KEYS];

  /** The batch's number in the high half; in the low half, 1 more than the write's position. */
  private final long[] recentPlaces = new long[RECENT_KEYS];

  private final ByteWriter combined = new ByteWriter();
  private boolean closed;

  private BufferedWrites(MapState map, String kind, Merger merger) {
    this.map = map;
    this.team = map.team();
    this.members = team.size();
    this.format = map.table().format;
    this.merger = merger;
    this.channel =
        Channel.open(team, kind, new BatchApplier(map.table(), merger, this::report)::apply);
  }

  /** Collective. {@code kind} names the class that users see. */
  public static BufferedWrites open(MapState map, String kind, Merger merger) {
    map.lend(merger.equals(Merger.NONE) ? kind : kind + " with a function");
    try {
      BufferedWrites buffer = new BufferedWrites(map, kind, merger);
      map.lentTo(buffer);
      map.team().resources().add(buffer);
      return buffer;
    } catch (OutOfGlobalMemoryException e) {
      map.takeBack();
      throw e;
    }
  }

  private void report(Throwable thrown) {
    channel.report(thrown);
  }

  /** Buffers a put, or else a merge, of the entry that {@code entry} holds. */
  public void send(boolean put, ByteWriter entry, int keyLength) {
    Format.checkLimits(keyLength, entry.size() - keyLength);
    if (!channel.lock()) {
      ByteWriter copy = new ByteWriter();
      copy.writeBytes(entry.array(), 0, entry.size());
      channel.defer(() -> append(put, copy, keyLength));
      return;
    }
    try {
      append(put, entry, keyLength);
    } finally {
      channel.unlock();
    }
  }

  private void append(boolean put, ByteWriter entry, int keyLength) {
    long hash = Hashes.hash(entry.array(), 0, keyLength);
    int member = Table.owner(hash, members);
    Batch batch = channel.batch(member);
    int recent = recent(hash, batch);
    if (recent == NOT_RECENT || !combine(batch.array(), recent, put, entry, keyLength)) {
      int item = BufferLayout.append(format, batch, put ? PUT : MERGE, entry, keyLength);
      remember(hash, batch, item);
      channel.appended(member, batch);
    }
  }

  /** Buffers a put, or else an addition, on a map of {@code long}s. Their hashes never collide. */
  public void send(boolean put, long key, long value) {
    if (!channel.lock()) {
      channel.defer(() -> append(put, key, value));
      return;
    }
    try {
      append(put, key, value);
    } finally {
      channel.unlock();
    }
  }

  /** Buffers the same addition for each key, with the lock taken once for many. */
  public void addToAll(long[] keys, long delta) {
    if (!channel.lock()) {
      long[] copy = keys.clone();
      channel.defer(() -> appendAll(copy, delta));
      return;
    }
    try {
      appendAll(keys, delta);
    } finally {
      channel.unlock();
    }
  }

  private void appendAll(long[] keys, long delta) {
    for (long key : keys) {
      append(false, key, delta);
    }
  }

  private void append(boolean put, long key, long value) {
    long hash = Hashes.hash(key);
    int member = Table.owner(hash, members);
    Batch batch = channel.batch(member);
    int recent = recent(hash, batch);
    if (recent != NOT_RECENT) {
      combine(batch.array(), recent, put, value);
    } else {
      int item = BufferLayout.append(batch, put ? PUT : ADD, key, value);
      remember(hash, batch, item);
      channel.appended(member, batch);
    }
  }

  private int recent(long hash, Batch batch) {
    int index = (int) hash & (RECENT_KEYS - 1);
    long place = recentPlaces[index];
    return recentHashes[index] == hash && (int) (place >>> 32) == batch.number()
        ? (int) place - 1
        : NOT_RECENT;
  }

  private void remember(long hash, Batch batch, int item) {
    int index = (int) hash & (RECENT_KEYS - 1);
    recentHashes[index] = hash;
    recentPlaces[index] = (long) batch.number() << 32 | (item + 1);
  }

  private void combine(byte[] batch, int item, boolean put, long value) {
    int at = item + BufferLayout.LONG_VALUE;
    Words.setLong(batch, at, put ? value : Words.getLong(batch, at) + value);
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
    } catch (RuntimeException leftToTheOwner) {
      return false;
    }
  }

  /** Collective. Returns when all writes so far have been applied. */
  public void flush() {
    channel.flush();
  }

  @Override
  public void close() {
    channel.checkNotReceiving();
    if (!closed) {
      closed = true;
      try {
        channel.close();
      } finally {
        team.resources().remove(this);
        map.takeBack();
      }
    }
  }

  @Override
  public void abandon() {
    closed = true;
    channel.abandon();
  }
}
