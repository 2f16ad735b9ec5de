package io.bcl4j.containers.support;

import static io.bcl4j.containers.support.SlabLayout.CHUNK_BYTES;
import static io.bcl4j.containers.support.SlabLayout.CHUNK_HEADER;
import static io.bcl4j.containers.support.SlabLayout.LARGEST_BLOCK;
import static io.bcl4j.containers.support.SlabLayout.number;
import static io.bcl4j.containers.support.SlabLayout.reference;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.kit.ContainerMemory;

/**
 * A container's out-of-line storage on one rank. Any rank takes and returns blocks, without a lock.
 *
 * <p>Small blocks are cut from chunks of the rank's heap, and come back to a stack for their size
 * class. A stack's head counts its changes, so a CAS fails if the link that it was about to install
 * has gone stale. Large blocks come from the heap itself. A freed block stays readable, so an
 * optimistic reader that is late finds wrong bytes and no fault.
 */
public final class Slabs {
  /** The most bytes that one encoded value or element may have. */
  public static final int LARGEST_VALUE = 256 << 20;

  private static final int CACHE_LINE = 64;

  private final ContainerMemory memory;
  private final long header;
  private final int rank;
  private final String purpose;

  /** {@code header} is the address of {@link SlabLayout#BYTES} bytes. */
  public Slabs(ContainerMemory memory, long header, String purpose) {
    this.memory = memory;
    this.header = header;
    this.rank = GlobalMemory.rankOf(header);
    this.purpose = purpose;
  }

  /** Stores bytes in a new block, and returns a reference. The next fence orders the write. */
  public long store(byte[] source, int at, int length) {
    long block;
    if (length > LARGEST_BLOCK) {
      block = memory.allocate(rank, length, purpose);
    } else {
      int bytes = SlabLayout.blockBytes(length);
      block = take(SlabLayout.sizeClass(bytes), bytes, 1);
    }
    memory.rput(block, source, at, length);
    return reference(block, length);
  }

  /**
   * Returns the address of what a reference stands for; {@link SlabLayout#number} is its length.
   */
  public long address(long reference) {
    return SlabLayout.address(rank, reference);
  }

  /** Frees what {@link #store} returned. Writes to it have been ordered by a fence. */
  public void free(long reference) {
    int length = number(reference);
    if (length > LARGEST_BLOCK) {
      memory.free(address(reference));
    } else {
      push(SlabLayout.sizeClass(SlabLayout.blockBytes(length)), address(reference));
    }
  }

  /** Frees a stored value that {@link #release} would not. */
  public void freeIfLarge(long reference) {
    if (number(reference) > LARGEST_BLOCK) {
      free(reference);
    }
  }

  /** Returns a block that starts a cache line. All of a container's have one size. */
  public long allocateAligned(int bytes) {
    return take(SlabLayout.ALIGNED_CLASS, bytes, CACHE_LINE);
  }

  /** Frees what {@link #allocateAligned} returned. */
  public void freeAligned(long block) {
    push(SlabLayout.ALIGNED_CLASS, block);
  }

  /** Frees all small blocks at once. Nobody uses them any more. */
  public void release() {
    for (long chunk = memory.load(header + SlabLayout.CHUNKS); chunk != 0; ) {
      long before = memory.rgetLong(chunk);
      memory.free(chunk);
      chunk = before;
    }
  }

  private long take(int sizeClass, int bytes, int alignment) {
    long headAt = header + SlabLayout.head(sizeClass);
    for (long head = memory.load(headAt); address(head) != 0; ) {
      long next = memory.rgetLong(address(head));
      long found = memory.compareAndExchange(headAt, head, reference(next, number(head) + 1L));
      if (found == head) {
        return address(head);
      }
      head = found;
    }
    return cut(bytes, alignment);
  }

  private void push(int sizeClass, long block) {
    long headAt = header + SlabLayout.head(sizeClass);
    for (long head = memory.load(headAt); ; ) {
      memory.rputLong(block, address(head));
      memory.fence(rank);
      long found = memory.compareAndExchange(headAt, head, reference(block, number(head) + 1L));
      if (found == head) {
        return;
      }
      head = found;
    }
  }

  private long cut(int bytes, int alignment) {
    long cursorAt = header + SlabLayout.CURSOR;
    long chunk = 0;
    for (long cursor = memory.load(cursorAt); ; ) {
      long block = alignUp(address(cursor), alignment);
      long end = address(cursor) + number(cursor);
      boolean fits = block + bytes <= end;
      if (!fits) {
        chunk = chunk == 0 ? memory.allocate(rank, CHUNK_BYTES, purpose) : chunk;
        block = alignUp(chunk + CHUNK_HEADER, alignment);
        end = chunk + CHUNK_BYTES;
      }
      long rest = block + bytes;
      long found = memory.compareAndExchange(cursorAt, cursor, reference(rest, end - rest));
      if (found == cursor) {
        if (!fits) {
          memory.rputLong(chunk, memory.getAndSet(header + SlabLayout.CHUNKS, chunk));
        } else if (chunk != 0) {
          memory.free(chunk); // Another rank has put in a new chunk first.
        }
        return block;
      }
      cursor = found;
    }
  }

  private static long alignUp(long address, int alignment) {
    return (address + alignment - 1) & -alignment;
  }
}
