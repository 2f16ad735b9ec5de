package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.SLOTS;
import static io.bcl4j.containers.table.BucketLayout.TAGS;
import static io.bcl4j.containers.table.Segments.PLAIN;

import io.bcl4j.core.kit.Operation;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Applies a buffer's writes to this rank's shard, a group of cache misses at a time.
 *
 * <p>It takes a short cut for the usual write: one that changes a value in the key's home bucket,
 * or adds an entry there. With the misses overlapped, instructions are all that is left, and that
 * halves the time of the buffered rows of the benchmark {@code map}. Any other write goes to {@link
 * Chains}.
 */
final class BufferApplier {
  private static final int GROUP = 256;

  private final Table table;
  private final MappedChains chains;
  private final MemorySegment segment;
  private final Format format;
  private final Consumer<Throwable> problems;
  private final Request request = new Request();
  private final int[] starts = new int[GROUP + 1];
  private final int[] leftOver = new int[GROUP];
  private final long[] hashes = new long[GROUP];
  private final long[] homes = new long[GROUP];
  private final byte[] old;
  private int count;
  private int next;
  private int inserts;

  /** {@code problems} takes what a single write throws; the others still take place. */
  BufferApplier(Table table, Consumer<Throwable> problems) {
    this.table = table;
    this.chains = table.ownChains();
    this.segment = chains.segment;
    this.format = table.format;
    this.problems = problems;
    this.old = new byte[format.slotBytes()];
    chains.shard.refresh();
  }

  /** Applies a group of writes, and returns where the next one starts. */
  int apply(byte[] batch, int from, int to) {
    hash(batch, from, to);
    long buckets = chains.shard.homes(hashes, count, homes);
    chains.prefetch(homes, count);
    if (format.isLongs() && !format.checksummed() && chains.merger == null) {
      for (int i = 0, left = applyLongsAtHome(batch, from); i < left; i++) {
        applyAnywhere(batch, leftOver[i]);
      }
    } else {
      for (next = 0; next < count; next++) {
        if (!tryAtHome(batch)) {
          applyAnywhere(batch, starts[next]);
          buckets =
              buckets == chains.shard.size().buckets()
                  ? buckets
                  : chains.shard.homes(hashes, count, homes);
        }
      }
    }
    chains.count(ShardLayout.INSERTS, inserts);
    inserts = 0;
    return starts[count];
  }

  private void hash(byte[] batch, int from, int to) {
    int number = 0;
    int at = from;
    for (; format.isLongs() && number < GROUP && at < to; at += RequestLayout.LONG_WRITE) {
      starts[number] = at;
      hashes[number++] = Hashes.hash(LittleEndian.getLong(batch, at + RequestLayout.LONG_KEY));
    }
    for (; number < GROUP && at < to; number++) {
      starts[number] = at;
      if (format.fixed()) {
        hashes[number] = Hashes.hash(batch, at + 1, format.keyBytes());
        at += 1 + format.slotBytes();
      } else {
        at = RequestLayout.read(format, batch, at, request);
        hashes[number] = request.hash;
      }
    }
    starts[number] = at;
    count = number;
  }

  /**
   * Does for puts and additions of {@code long}s what {@link #applyAtHome} does, in two thirds of
   * the time. It leaves the other writes for the end of the group, and returns how many. That keeps
   * each key's order: buckets only fill up meanwhile, so once a write is left, so are all later
   * ones for its key.
   */
  private int applyLongsAtHome(byte[] batch, int from) {
    MemorySegment own = segment;
    int left = 0;
    int added = 0;
    long touched = 0;
    for (int i = 0; i < count; i++) {
      int item = from + i * RequestLayout.LONG_WRITE;
      long key = LittleEndian.getLong(batch, item + RequestLayout.LONG_KEY);
      long operand = LittleEndian.getLong(batch, item + RequestLayout.LONG_VALUE);
      long tags = own.get(PLAIN, homes[i] + TAGS);
      int tag = BucketLayout.tag(hashes[i]);
      long matches = BucketLayout.matches(tags, tag);
      int index = matches != 0 ? BucketLayout.slot(matches) : BucketLayout.count(tags);
      long slot = LongOps.slot(homes[i], index);
      if (matches != 0 && own.get(PLAIN, slot) == key) {
        long old =
            batch[item + RequestLayout.KIND] == Request.ADD ? own.get(PLAIN, slot + Long.BYTES) : 0;
        own.set(PLAIN, slot + Long.BYTES, old + operand);
      } else if (matches == 0 && index < SLOTS) {
        own.set(PLAIN, slot, key);
        own.set(PLAIN, slot + Long.BYTES, operand);
        own.set(PLAIN, homes[i] + TAGS, BucketLayout.withTag(tags, index, tag));
        added++;
      } else {
        leftOver[left++] = item;
        touched += own.get(PLAIN, BucketLayout.next(own.get(PLAIN, homes[i])) + TAGS);
      }
    }
    MappedChains.consume(touched);
    inserts += added;
    return left;
  }

  /** Returns false if it has stopped at a write that is not the usual one. */
  private boolean tryAtHome(byte[] batch) {
    try {
      applyAtHome(batch);
      return next == count;
    } catch (Throwable e) {
      problems.accept(e);
      return true;
    }
  }

  /**
   * Goes on until a write is not the usual one. Behind its kind, a write that fits a slot has the
   * very bytes of that slot. The loop calls nothing large, so the JIT checks the segment once for
   * all.
   */
  private void applyAtHome(byte[] batch) {
    MemorySegment own = segment;
    int slotBytes = format.checksummed() ? -1 : format.slotBytes();
    for (int i = next; i < count; next = ++i) {
      int entry = starts[i] + 1;
      int length = starts[i + 1] - entry;
      long tags = own.get(PLAIN, homes[i] + TAGS);
      int tag = BucketLayout.tag(hashes[i]);
      long matches = BucketLayout.matches(tags, tag);
      int index = matches != 0 ? BucketLayout.slot(matches) : BucketLayout.count(tags);
      long slot = homes[i] + BucketLayout.FIRST_SLOT + index * (long) slotBytes;
      if (length > slotBytes || index == SLOTS) {
        return;
      } else if (matches == 0) {
        Segments.write(batch, entry, own, slot, length);
        own.set(PLAIN, homes[i] + TAGS, BucketLayout.withTag(tags, index, tag));
        inserts++;
        continue;
      }
      int keyEnd = format.fixed() ? format.keyBytes() : Format.SHORT_ENTRY + batch[entry];
      if (!Segments.holds(own, slot, batch, entry, keyEnd)
          || !tryChange(batch[entry - 1], batch, entry + keyEnd, length - keyEnd, slot + keyEnd)) {
        return;
      }
    }
  }

  /** The function has no side effects, so a result that does not fit is simply computed again. */
  private boolean tryChange(int kind, byte[] batch, int at, int length, long value) {
    if (kind == Request.PUT) {
      Segments.write(batch, at, segment, value, length);
      return true;
    }
    Segments.read(segment, value, old, length);
    ByteWriter merged =
        Objects.requireNonNull(chains.merger).merge(old, 0, length, batch, at, length);
    if (merged == null || merged.size() != length) {
      return false;
    }
    Segments.write(merged.array(), 0, segment, value, length);
    return true;
  }

  private void applyAnywhere(byte[] batch, int start) {
    RequestLayout.read(format, batch, start, request);
    try (Workspace work = Workspace.of(Operation.begin())) {
      table.run(request, work);
    } catch (Throwable e) {
      problems.accept(e);
    }
  }
}
