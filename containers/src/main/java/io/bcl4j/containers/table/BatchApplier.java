package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BufferLayout.LONG_ITEM;

import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Applies batches of buffered writes to this rank's shard, a group of cache misses at a time. */
final class BatchApplier {
  private static final int GROUP = Probe.PREFETCH;

  private final OwnShard shard;
  private final Format format;
  private final Merger merger;
  private final @Nullable LongApplier longs;
  private final Consumer<Throwable> problems;
  private final long[] hashes = new long[GROUP];
  private final int[] items = new int[GROUP];
  private final ByteWriter merged = new ByteWriter();

  /** {@code problems} takes what a single write throws; the others still take place. */
  BatchApplier(Table table, Merger merger, Consumer<Throwable> problems) {
    this.shard = new OwnShard(table);
    this.format = table.format;
    this.merger = merger;
    this.longs = format.isLongs() && merger.equals(Merger.NONE) ? new LongApplier(table) : null;
    this.problems = problems;
  }

  /** Applies a group of writes, and returns where the next one starts. */
  int apply(byte[] batch, int from, int to) {
    int next = longs != null ? applyLongs(longs, batch, from, to) : applyGroup(batch, from, to);
    if (next == to) {
      shard.publishSize();
    }
    return next;
  }

  private int applyGroup(byte[] batch, int first, int end) {
    int item = first;
    int count = 0;
    for (; count < GROUP && item < end; count++) {
      int entry = BufferLayout.entry(format, item);
      hashes[count] = Hashes.hash(batch, entry, BufferLayout.keyLength(format, batch, item));
      items[count] = item;
      item = entry + BufferLayout.length(format, batch, item);
    }
    shard.prefetch(hashes, count);
    for (int i = 0; i < count; i++) {
      applyOrReport(batch, items[i], hashes[i]);
    }
    return item;
  }

  private int applyLongs(LongApplier usual, byte[] batch, int first, int end) {
    int count = Math.min(LongApplier.GROUP, (end - first) / LONG_ITEM);
    int left = usual.apply(batch, first, count);
    shard.inserted(usual.inserts());
    for (int i = 0; i < left; i++) {
      int number = usual.leftOver(i);
      applyOrReport(batch, first + number * LONG_ITEM, usual.hash(number));
    }
    return first + count * LONG_ITEM;
  }

  private void applyOrReport(byte[] batch, int item, long hash) {
    try {
      applyOne(batch, item, hash);
    } catch (Throwable e) {
      problems.accept(e);
    }
  }

  private void applyOne(byte[] batch, int item, long hash) {
    byte operation = batch[item + BufferLayout.OPERATION];
    int entry = BufferLayout.entry(format, item);
    int keyLength = BufferLayout.keyLength(format, batch, item);
    int length = BufferLayout.length(format, batch, item);
    long value = shard.find(hash, batch, entry, keyLength);
    if (value == OwnShard.ABSENT || operation == BufferLayout.PUT) {
      shard.put(value, hash, batch, entry, keyLength, length);
    } else if (operation == BufferLayout.ADD) {
      shard.add(value, LittleEndian.getLong(batch, entry + keyLength));
    } else {
      merge(value, hash, batch, entry, keyLength, length);
    }
  }

  private void merge(long value, long hash, byte[] batch, int entry, int keyLength, int length) {
    merged.truncate(0);
    merged.writeBytes(batch, entry, keyLength);
    byte[] old = shard.read(value);
    if (merger.merge(
        old, 0, shard.valueLength(), batch, entry + keyLength, length - keyLength, merged)) {
      shard.put(value, hash, merged.array(), 0, keyLength, merged.size());
    } else {
      shard.remove(hash, batch, entry, keyLength);
    }
  }
}
