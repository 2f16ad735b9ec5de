package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.RequestLayout.KIND;

import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.MessageChannel;
import io.bcl4j.core.kit.Operation;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;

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
  private final Merger merger;
  private final MessageChannel channel;

  // The channel's lock guards these.
  private final long[] recentHashes = new long[RECENT_KEYS];

  /** The batch's number in the high half; in the low half, 1 more than the write's position. */
  private final long[] recentPlaces = new long[RECENT_KEYS];

  private final Request sent = new Request();
  private final Request earlier = new Request();
  private final ByteWriter combined = new ByteWriter();

  // For receiving.
  private final Table own;
  private final RequestReader reader;

  /** Collective. {@code kind} names the class that users see. */
  public BufferedWrites(MapAccess access, String kind, Merger merger) {
    this.map = access.container();
    this.merger = merger;
    this.channel = new MessageChannel(map.team(), kind, MessageChannel.Delivery.BATCHED, this);
    String borrower = "a " + kind + (merger.equals(Merger.NONE) ? "" : " with a function");
    this.table = map.lend(borrower, channel::close);
    this.own = table.sole(merger);
    this.reader = new RequestReader(own.ownChains());
    try {
      channel.open("");
    } catch (OutOfGlobalMemoryException e) {
      map.takeBack();
      throw e;
    }
  }

  /** Buffers a {@link Request#PUT} or a {@link Request#MERGE} of the entry that a writer holds. */
  public void send(int kind, ByteWriter entry, int keyLength) {
    Format.checkLimits(keyLength, entry.size() - keyLength);
    channel.lock();
    try {
      sent.set(kind, entry.array(), 0, keyLength, entry.size() - keyLength, 0);
      int member = table.owner(sent.hash);
      ByteWriter batch = channel.batch(member);
      int recent = recent(sent.hash, member);
      if (recent == NOT_RECENT || !combine(batch.array(), recent)) {
        remember(sent.hash, member, batch.size());
        RequestLayout.write(table.format, sent, batch);
      }
    } finally {
      channel.unlock();
    }
  }

  /**
   * Folds the write that is being sent into an earlier one, if that has its key and the result
   * fits.
   */
  private boolean combine(byte[] batch, int item) {
    RequestLayout.read(table.format, batch, item, earlier);
    int value = earlier.key + earlier.keyLength;
    if (!Arrays.equals(batch, earlier.key, value, sent.bytes, 0, sent.keyLength)) {
      return false;
    }
    combined.truncate(0);
    try {
      if (sent.kind == Request.PUT) {
        combined.writeBytes(sent.bytes, sent.keyLength, sent.valueLength);
      } else if (!merger.merge(
          batch,
          value,
          earlier.valueLength,
          sent.bytes,
          sent.keyLength,
          sent.valueLength,
          combined)) {
        return false;
      }
    } catch (Throwable leftToTheOwner) { // The write goes there as it is, and the owner reports it.
      return false;
    }
    if (combined.size() != earlier.valueLength) {
      return false;
    }
    System.arraycopy(combined.array(), 0, batch, value, combined.size());
    batch[item + KIND] &= (byte) sent.kind; // A put if either is one.
    return true;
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
    batch.array()[recent + KIND] &= (byte) kind;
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

  /** Applies a group of writes. What one of them throws is reported, and the others take place. */
  @Override
  public int receive(byte[] batch, int from, int to) {
    int next = reader.readGroup(batch, from, to);
    try (Workspace work = Workspace.of(Operation.begin())) {
      for (int i = 0; i < reader.count(); i++) {
        try {
          own.run(reader.get(i), work);
        } catch (Throwable e) {
          channel.report(e);
        }
      }
    }
    return next;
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
