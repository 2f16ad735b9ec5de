package io.bcl4j.core.kit;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.LittleEndian;
import java.util.Objects;

/**
 * A queue of chunks of bytes in this rank's global memory, for data that waits for a later step and
 * need not fit the heap. The memory of a chunk that has been taken serves again at once. It is for
 * one thread at a time, and no call is collective.
 */
public final class Spill implements AutoCloseable {
  // Each chunk is one allocation, and starts with the next one's address and length.
  private static final int NEXT = 0;
  private static final int NEXT_LENGTH = 8;
  private static final int BYTES = 16;

  /** Takes the chunks of a spill. */
  @FunctionalInterface
  public interface Visitor {
    /** Takes a chunk, as the start of an array that is valid only during the call. */
    void visit(byte[] chunk, int length);
  }

  private final ContainerMemory memory;
  private final String purpose;
  private final byte[] link = new byte[BYTES];
  private long first;
  private int firstLength;
  private long last;
  private long size;

  /**
   * Makes an empty one.
   *
   * @param purpose what an error says the memory was for, such as "a sort"
   */
  public Spill(Team team, String purpose) {
    this.memory = ContainerMemory.of(team);
    this.purpose = Objects.requireNonNull(purpose, "purpose");
  }

  /**
   * Appends a copy of some bytes as one chunk, unless there are none. Each chunk costs an
   * allocation, so it should have a few kilobytes.
   *
   * @throws io.bcl4j.core.OutOfGlobalMemoryException if there is no room; nothing is then changed
   */
  public void add(byte[] bytes, int from, int length) {
    Objects.checkFromIndexSize(from, length, bytes.length);
    if (length == 0) {
      return;
    }
    long chunk = memory.allocate(memory.rank(), (long) BYTES + length, purpose);
    memory.rput(chunk + BYTES, bytes, from, length);
    if (first == 0) {
      first = chunk;
      firstLength = length;
    } else {
      LittleEndian.setLong(link, NEXT, chunk);
      LittleEndian.setInt(link, NEXT_LENGTH, length);
      memory.rput(last, link, 0, BYTES);
    }
    memory.flush(memory.rank());
    last = chunk;
    size += length;
  }

  /** Returns the number of bytes in all chunks. */
  public long size() {
    return size;
  }

  /** Returns the length of the oldest chunk, or 0 if there is none. */
  public int nextLength() {
    return firstLength;
  }

  /**
   * Moves the oldest chunk, if there is one, into an array.
   *
   * @throws IndexOutOfBoundsException if {@link #nextLength} bytes do not fit there
   */
  public void take(byte[] target, int at) {
    if (first != 0) {
      memory.rget(first + BYTES, target, at, firstLength);
      dropFirst();
    }
  }

  /** Takes all chunks in their order. If the visitor throws, the later ones stay. */
  public void drain(Visitor visitor) {
    byte[] bytes = {};
    while (first != 0) {
      int length = firstLength;
      bytes = bytes.length < length ? new byte[length] : bytes;
      take(bytes, 0);
      visitor.visit(bytes, length);
    }
  }

  /** Passes on all chunks in their order, and keeps them. The visitor must not change the spill. */
  public void forEach(Visitor visitor) {
    byte[] bytes = {};
    int length = firstLength;
    for (long chunk = first; chunk != 0; ) {
      bytes = bytes.length < length ? new byte[length] : bytes;
      memory.rget(chunk + BYTES, bytes, 0, length);
      visitor.visit(bytes, length);
      memory.rget(chunk, link, 0, BYTES);
      chunk = LittleEndian.getLong(link, NEXT);
      length = LittleEndian.getInt(link, NEXT_LENGTH);
    }
  }

  private void dropFirst() {
    long chunk = first;
    memory.rget(chunk, link, 0, BYTES);
    size -= firstLength;
    first = LittleEndian.getLong(link, NEXT);
    firstLength = LittleEndian.getInt(link, NEXT_LENGTH);
    memory.free(chunk);
  }

  /** Frees all chunks. The spill can then be filled again. */
  @Override
  public void close() {
    try {
      while (first != 0) {
        dropFirst();
      }
    } catch (JobFailedException _) { // The memory goes with the job.
      first = 0;
      firstLength = 0;
      size = 0;
    }
  }
}
