package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Networks;
import io.bcl4j.containers.support.RankSet;
import io.bcl4j.containers.support.SlabLayout;
import io.bcl4j.containers.support.Slabs;
import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.core.kit.Operation;
import io.bcl4j.core.kit.Storage;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.LittleEndian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;

/**
 * A multimap's lists, as one rank sees them. See {@link ListLayout}.
 *
 * <p>All that is done to a key is done under its stripe's lock, so its head and its chunks change
 * as one. Nobody runs a user's code, or waits for another stripe, while holding one. An append
 * writes behind the last value, or into a new chunk. Only a short list is ever copied, so the cost
 * does not depend on the length. If memory runs out, the list is as it was.
 */
public final class Lists implements Storage {
  /** A list of up to so many bytes moves to a larger chunk, and so stays in one. */
  private static final int MOVES_UP_TO = 1024;

  /** What {@link #read} does with a list. */
  enum Reading {
    COPY,
    REMOVE,
    /** Copies a short list, and leaves a long one to a {@link ChunkReader}. */
    STREAM
  }

  /** A key's values: how many, and their bytes, from the oldest chunk on. */
  record Contents(long count, Iterator<byte[]> chunks) {}

  record Chunk(long reference, int used) {}

  final Table table;

  private final ContainerMemory memory;
  private final long[] shares;
  private final Slabs[] slabs;

  /** Whether others may write meanwhile. */
  private final boolean locks;

  private Lists(Table table, long[] shares, boolean locks) {
    this.table = table;
    this.memory = table.memory;
    this.shares = shares;
    this.locks = locks;
    this.slabs = new Slabs[shares.length];
  }

  /** Collective. */
  static Lists create(Team team, Codec<?> keys, long expectedKeys, String purpose) {
    Format format = Format.of(keys.fixedSize(), ListLayout.HEAD_BYTES, Networks.anyCard(team));
    Table table = Table.create(team, format, MapAccess.agreeOnEntries(team, expectedKeys), purpose);
    try {
      return new Lists(table, Agreement.allocate(team, ListLayout.SHARE_BYTES, purpose), true);
    } catch (OutOfGlobalMemoryException e) {
      table.free();
      throw e;
    }
  }

  Lists readOnly() {
    return new Lists(table.readOnly(), shares, false);
  }

  Lists local() {
    return new Lists(table.local(), shares, true);
  }

  /** Returns this rank's lists, for a phase in which one thread has them to itself. */
  Lists singleThreaded() {
    return new Lists(table.singleThreaded(null), shares, false);
  }

  /** Appends some encoded values to the list of the key that starts a workspace's writer. */
  void append(Workspace work, int keyLength, byte[] values, int at, int length, long count) {
    Request head = headOf(work, keyLength);
    long stripe = stripe(head);
    long word = lock(stripe);
    try {
      table.run(head, work);
      appendLocked(work, keyLength, values, at, length, count);
      word += count * ListLayout.ONE_VALUE;
    } finally {
      unlock(stripe, word);
    }
  }

  private void appendLocked(
      Workspace work, int keyLength, byte[] values, int at, int length, long count) {
    Request head = work.request;
    Slabs own = slabs(head);
    long last = head.found ? LittleEndian.getLong(head.old, ListLayout.LAST) : 0;
    long sizes = head.found ? LittleEndian.getLong(head.old, ListLayout.SIZES) : 0;
    int used = ListLayout.used(sizes);
    long chunk = last;
    boolean full = ListLayout.VALUES + used + length > SlabLayout.length(last);
    boolean moves = full && SlabLayout.length(last) < MOVES_UP_TO && used + length < MOVES_UP_TO;
    if (full) {
      chunk = moves ? move(own, last, used, length) : follow(own, last, used, length);
      used = moves ? used : 0;
    }
    memory.rput(own.address(chunk) + ListLayout.VALUES + used, values, at, length);
    ByteWriter entry = work.outAfter(keyLength);
    entry.writeLong(chunk);
    entry.writeLong(ListLayout.sizes(ListLayout.values(sizes) + count, used + length));
    try {
      table.run(head.set(Request.PUT, entry.array(), 0, keyLength, ListLayout.HEAD_BYTES, 0), work);
    } catch (OutOfGlobalMemoryException e) {
      if (full) {
        own.free(chunk);
      }
      throw e;
    }
    if (moves && last != 0) {
      own.free(last);
    }
  }

  /** Returns a copy of a list's only chunk, with half as much room again. */
  private long move(Slabs own, long last, int used, int length) {
    byte[] kept = new byte[ListLayout.VALUES + used];
    if (last == 0) {
      LittleEndian.setLong(kept, ListLayout.ID, ChunkReader.newId());
    } else {
      memory.rget(own.address(last), kept, 0, kept.length);
    }
    return newChunk(own, kept, kept.length + Math.max(length, used / 2));
  }

  /**
   * Returns a chunk that follows the last, and is a quarter larger. So at most a fifth of a list is
   * unused.
   */
  private long follow(Slabs own, long last, int used, int length) {
    byte[] link = new byte[ListLayout.VALUES];
    LittleEndian.setLong(link, ListLayout.PREVIOUS, last == 0 ? ChunkReader.newId() : last);
    LittleEndian.setInt(link, ListLayout.PREVIOUS_USED, used);
    int next = Math.clamp(SlabLayout.length(last) * 5L / 4, MOVES_UP_TO, ListLayout.LARGEST_CHUNK);
    return newChunk(own, link, Math.max(next, link.length + length));
  }

  private long newChunk(Slabs own, byte[] start, int bytes) {
    long chunk = own.allocate(SlabLayout.roomFor(bytes));
    memory.rput(own.address(chunk), start, 0, start.length);
    return chunk;
  }

  /** Returns the list of the key that starts a workspace's writer. */
  Contents read(Workspace work, int keyLength, Reading reading) {
    Request head = headOf(work, keyLength);
    long stripe = stripe(head);
    long word = lock(stripe);
    try {
      if (!table.run(head, work).found) {
        return new Contents(0, Collections.emptyIterator());
      }
      Slabs own = slabs(head);
      long count = ListLayout.values(LittleEndian.getLong(head.old, ListLayout.SIZES));
      List<Chunk> chunks = chunks(own, head.old, 0);
      if (reading == Reading.STREAM && ChunkReader.isLong(chunks)) {
        return new Contents(count, new ChunkReader(this, stripe, own, chunks));
      }
      List<byte[]> runs = new ArrayList<>(chunks.size());
      for (Chunk chunk : chunks) {
        runs.add(new byte[chunk.used()]);
      }
      for (int i = 0; i < runs.size(); i++) {
        long values = own.address(chunks.get(i).reference()) + ListLayout.VALUES;
        memory.rgetAsync(values, runs.get(i), 0, runs.get(i).length);
      }
      memory.await(GlobalMemory.rankOf(stripe));
      if (reading == Reading.REMOVE) {
        table.run(head.set(Request.REMOVE, head.bytes, 0, keyLength, 0, 0), work);
        word -= count * ListLayout.ONE_VALUE;
        if (ChunkReader.isLong(chunks)) {
          ChunkReader.invalidate(memory, own, chunks);
        }
        chunks.forEach(chunk -> own.free(chunk.reference()));
      }
      return new Contents(count, runs.iterator());
    } finally {
      unlock(stripe, word);
    }
  }

  /**
   * Returns a list's chunks, the oldest first. A chunk below {@link #MOVES_UP_TO} has none before
   * it.
   */
  private List<Chunk> chunks(Slabs own, byte[] head, int at) {
    Chunk last =
        new Chunk(
            LittleEndian.getLong(head, at + ListLayout.LAST),
            ListLayout.used(LittleEndian.getLong(head, at + ListLayout.SIZES)));
    if (SlabLayout.length(last.reference()) < MOVES_UP_TO) {
      return List.of(last);
    }
    List<Chunk> chunks = new ArrayList<>(List.of(last));
    byte[] link = new byte[ListLayout.VALUES];
    while (SlabLayout.length(chunks.getLast().reference()) >= MOVES_UP_TO) {
      memory.rget(own.address(chunks.getLast().reference()), link, 0, link.length);
      if (LittleEndian.getInt(link, ListLayout.PREVIOUS_USED) == 0) {
        break;
      }
      chunks.add(
          new Chunk(
              LittleEndian.getLong(link, ListLayout.PREVIOUS),
              LittleEndian.getInt(link, ListLayout.PREVIOUS_USED)));
    }
    return chunks.reversed();
  }

  /**
   * Returns the length of the list of the key that starts a workspace's writer. A head is written
   * whole.
   */
  long count(Workspace work, int keyLength) {
    Request head = table.run(headOf(work, keyLength), work);
    return head.found ? ListLayout.values(LittleEndian.getLong(head.old, ListLayout.SIZES)) : 0;
  }

  /** Returns the number of values on all ranks. */
  long size() {
    long[] words = new long[shares.length * ListLayout.STRIPES];
    RankSet ranks = new RankSet();
    for (int i = 0; i < words.length; i++) {
      memory.atomicAsync(
          shares[i / ListLayout.STRIPES] + ListLayout.stripe(i), AtomicOp.LOAD, 0, 0, words, i);
      ranks.add(shares[i / ListLayout.STRIPES]);
    }
    ranks.await(memory);
    return Arrays.stream(words).map(word -> word >> 1).sum();
  }

  /** Counts values that were appended to this rank's lists without the locks. */
  void noteAppended(long count) {
    memory.getAndAdd(
        shares[table.team.rank()] + ListLayout.stripe(0), count * ListLayout.ONE_VALUE);
  }

  private static Request headOf(Workspace work, int keyLength) {
    return work.request.set(Request.GET, work.outAfter(keyLength).array(), 0, keyLength, 0, 0);
  }

  private long stripe(Request head) {
    int member = table.owner(head.hash);
    var _ = table.shard(member); // Throws if a promise rules that member out.
    return shares[member] + ListLayout.stripe(head.hash);
  }

  private Slabs slabs(Request head) {
    return slabs(table.owner(head.hash));
  }

  private Slabs slabs(int member) {
    Slabs known = slabs[member];
    if (known == null) {
      known = new Slabs(memory, shares[member], table.purpose);
      slabs[member] = known;
    }
    return known;
  }

  long lock(long stripe) {
    for (long attempt = 0; locks; attempt++) {
      long word = memory.getAndBitwiseOr(stripe, ListLayout.LOCKED);
      if ((word & ListLayout.LOCKED) == 0) {
        return word;
      }
      memory.pause(attempt);
    }
    return 0;
  }

  void unlock(long stripe, long word) {
    if (locks) {
      memory.publish(stripe, word);
    }
  }

  /** Takes a chunk of one of this rank's lists. */
  interface ChunkVisitor<X extends Exception> {
    /** {@code values} is the length of the whole list at its first chunk, and 0 at the others. */
    void visit(Entries keys, int key, long values, long reference, int used) throws X;
  }

  /**
   * Visits the chunks of this rank's lists, each list's in their order. Nobody writes meanwhile.
   */
  <X extends Exception> void forEachOwnChunk(ChunkVisitor<X> visitor) throws X {
    Scan scan = Scan.ofOwnShard(table);
    try (Workspace work = Workspace.of(Operation.begin())) {
      for (Entries all = scan.next(work); all.size() > 0; all = scan.next(work)) {
        for (int i = 0; i < all.size(); i++) {
          int head = all.start(i) + all.keyLength(i);
          long values =
              ListLayout.values(LittleEndian.getLong(all.array(), head + ListLayout.SIZES));
          for (Chunk chunk : chunks(ownSlabs(), all.array(), head)) {
            visitor.visit(all, i, values, chunk.reference(), chunk.used());
            values = 0;
          }
        }
      }
    }
  }

  Slabs ownSlabs() {
    return slabs(table.team.rank());
  }

  @Override
  public String statistics(Team members) {
    return table.statistics(members);
  }

  @Override
  public void free() {
    Lists own = local();
    own.forEachOwnChunk((_, _, _, reference, _) -> own.ownSlabs().freeIfLarge(reference));
    own.ownSlabs().release();
    memory.free(shares[table.team.rank()]);
    table.free();
  }
}
