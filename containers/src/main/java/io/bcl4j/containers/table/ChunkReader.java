package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Slabs;
import io.bcl4j.core.GlobalMemory;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Reads the chunks of a long list one at a time, and holds no lock in between.
 *
 * <p>The chunks of such a list never move, and an append never changes a byte that is in use. So
 * only the removal of the key can invalidate them. A list's first chunk holds a random id, which a
 * removal clears before it frees anything. A reader that finds the id while it holds the key's lock
 * therefore reads an intact chunk. If the memory has been reused, the word holds the same id with a
 * probability of 2^-63.
 */
final class ChunkReader implements Iterator<byte[]> {
  private final Lists lists;
  private final long stripe;
  private final Slabs slabs;
  private final Iterator<Lists.Chunk> rest;
  private final long idAddress;
  private final long id;

  /** The caller holds the lock of the key's stripe, or nobody writes. */
  ChunkReader(Lists lists, long stripe, Slabs slabs, List<Lists.Chunk> chunks) {
    this.lists = lists;
    this.stripe = stripe;
    this.slabs = slabs;
    this.rest = chunks.iterator();
    this.idAddress = idAddress(slabs, chunks);
    this.id = lists.table.memory.rgetLong(idAddress);
  }

  /** Returns the id for a new list. It is never 0. */
  static long newId() {
    return ThreadLocalRandom.current().nextLong() | 1;
  }

  /** Returns whether a stream reads a list with these chunks through this class. */
  static boolean isLong(List<Lists.Chunk> chunks) {
    long bytes = 0;
    for (Lists.Chunk chunk : chunks) {
      bytes += chunk.used();
    }
    return bytes > ListLayout.LARGEST_CHUNK;
  }

  /** Tells the readers of a long list that its chunks are about to be freed. */
  static void invalidate(GlobalMemory memory, Slabs slabs, List<Lists.Chunk> chunks) {
    memory.rputLong(idAddress(slabs, chunks), 0);
  }

  private static long idAddress(Slabs slabs, List<Lists.Chunk> chunks) {
    return slabs.address(chunks.getFirst().reference()) + ListLayout.ID;
  }

  @Override
  public boolean hasNext() {
    return rest.hasNext();
  }

  /** Must be called inside an operation on the multimap. */
  @Override
  public byte[] next() {
    GlobalMemory memory = lists.table.memory;
    Lists.Chunk chunk = rest.next();
    byte[] values = new byte[chunk.used()];
    long word = lists.lock(stripe);
    try {
      if (memory.rgetLong(idAddress) != id) {
        throw new ConcurrentModificationException(
            "the key was removed from the multimap while its values were being streamed");
      }
      memory.rget(slabs.address(chunk.reference()) + ListLayout.VALUES, values, 0, values.length);
      return values;
    } finally {
      lists.unlock(stripe, word);
    }
  }
}
