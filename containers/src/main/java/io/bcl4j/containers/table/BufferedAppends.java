package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Scratch;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.kit.MessageChannel;
import io.bcl4j.core.kit.Operation;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;

/**
 * Sends a multimap's appends to their owners in batches. The multimap is lent meanwhile, so an
 * owner applies them without locks.
 *
 * <pre>
 *   0 KEY_LENGTH   4 RUN_LENGTH   8 COUNT of the values   16 the key, and then the values
 * </pre>
 */
public final class BufferedAppends<K, V> implements MessageChannel.Receiver {
  private static final int KEY_LENGTH = 0;
  private static final int RUN_LENGTH = 4;
  private static final int COUNT = 8;
  private static final int KEY = 16;

  /** So many appends' buckets are fetched together. */
  private static final int GROUP = 64;

  private final ListAccess<K, V> access;
  private final MessageChannel channel;
  private final Lists own;
  private final int[] starts = new int[GROUP + 1];
  private final long[] hashes = new long[GROUP];
  private final long[] homes = new long[GROUP];

  /** Collective. {@code kind} names the class that users see. */
  public BufferedAppends(ListAccess<K, V> access, String kind) {
    this.access = access;
    this.channel =
        new MessageChannel(access.container().team(), kind, MessageChannel.Delivery.BATCHED, this);
    this.own = access.container().lend("a " + kind, channel::close).singleThreaded();
    try {
      channel.open("");
    } catch (OutOfGlobalMemoryException e) {
      closed();
      throw e;
    }
  }

  /** Returns the channel, to flush or close. */
  public MessageChannel channel() {
    return channel;
  }

  /** Buffers an append. */
  public void send(K key, V value) {
    try (Scratch scratch = Scratch.of(Operation.begin())) {
      ByteWriter entry = scratch.out();
      int keyLength = access.writeKey(entry, key);
      ListAccess.checkLimit(access.codec().writeValue(entry, value));
      send(entry, keyLength, 1);
    }
  }

  /** Buffers the append of the values that follow a key in a writer. */
  void send(ByteWriter entry, int keyLength, long count) {
    int member = own.table.owner(Hashes.hash(entry.array(), 0, keyLength));
    channel.lock();
    try {
      ByteWriter batch = channel.batch(member);
      batch.writeInt(keyLength);
      batch.writeInt(entry.size() - keyLength);
      batch.writeLong(count);
      batch.writeBytes(entry.array(), 0, entry.size());
    } finally {
      channel.unlock();
    }
  }

  @Override
  public int receive(byte[] batch, int from, int to) {
    int items = 0;
    for (starts[0] = from; items < GROUP && starts[items] < to; items++) {
      int at = starts[items];
      int keyLength = LittleEndian.getInt(batch, at + KEY_LENGTH);
      hashes[items] = Hashes.hash(batch, at + KEY, keyLength);
      starts[items + 1] = at + KEY + keyLength + LittleEndian.getInt(batch, at + RUN_LENGTH);
    }
    MappedChains chains = own.table.ownChains();
    long _ = chains.shard.homes(hashes, items, homes);
    chains.prefetch(homes, items);
    long appended = 0;
    try (Workspace work = Workspace.of(Operation.begin())) {
      for (int i = 0; i < items; i++) {
        appended += append(work, batch, starts[i]);
      }
    }
    own.noteAppended(appended);
    return starts[items];
  }

  private long append(Workspace work, byte[] batch, int at) {
    int keyLength = LittleEndian.getInt(batch, at + KEY_LENGTH);
    long count = LittleEndian.getLong(batch, at + COUNT);
    work.out().writeBytes(batch, at + KEY, keyLength);
    try {
      own.append(
          work,
          keyLength,
          batch,
          at + KEY + keyLength,
          LittleEndian.getInt(batch, at + RUN_LENGTH),
          count);
      return count;
    } catch (OutOfGlobalMemoryException full) {
      channel.report(full);
      return 0;
    }
  }

  @Override
  public void closed() {
    access.container().takeBack();
  }
}
