package io.bcl4j.containers.array;

import io.bcl4j.containers.support.Elements;
import io.bcl4j.containers.support.Encoded;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.ContainerMemory;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.Stream;

/**
 * One rank's encoded elements, while it is not known how many there are. They wait in global
 * memory, so that they need no room on the heap. A block holds a batch: its bytes, and then their
 * lengths if those vary.
 */
public final class Collected<T> implements AutoCloseable {
  private record Block(long address, int items, int bytes) {}

  private final ContainerMemory memory;
  private final Elements<T> elements;
  private final Encoded batch = new Encoded();
  private final Deque<Block> blocks = new ArrayDeque<>();
  private long count;

  /** Starts with none. */
  public Collected(Team team, Elements<T> elements) {
    this.memory = ContainerMemory.of(team);
    this.elements = elements;
  }

  /** Takes all elements of a stream, and closes it. */
  public void addAll(Stream<? extends T> stream) {
    try (stream) {
      stream
          .sequential()
          .forEach(
              element -> {
                batch.add(elements, element);
                if (batch.isFull()) {
                  endBlock();
                }
              });
    }
    endBlock();
  }

  private void endBlock() {
    int bytes = batch.start(batch.size());
    int[] lengths = new int[elements.inline() ? 0 : batch.size()];
    Arrays.setAll(lengths, batch::length);
    long address =
        memory.allocate(memory.rank(), bytes + (long) Integer.BYTES * lengths.length, "a DArray");
    blocks.add(new Block(address, batch.size(), bytes));
    memory.rput(address, batch.array(), 0, bytes);
    memory.rput(address + bytes, MemorySegment.ofArray(lengths));
    memory.flush(memory.rank());
    count += batch.size();
    batch.clear();
  }

  /** Returns their number. */
  public long count() {
    return count;
  }

  /**
   * Moves them into this rank's share, which is as long. Each block's memory serves again at once.
   */
  public void moveTo(Shares shares, int member) {
    long next = count == 0 ? 0 : shares.layout().global(member, 0);
    byte[] bytes = {};
    while (!blocks.isEmpty()) {
      Block block = blocks.remove();
      bytes = bytes.length < block.bytes() ? new byte[block.bytes()] : bytes;
      int[] lengths = new int[elements.inline() ? 0 : block.items()];
      memory.rget(block.address(), bytes, 0, block.bytes());
      memory.rget(block.address() + block.bytes(), MemorySegment.ofArray(lengths));
      memory.free(block.address());
      long from = next;
      next += block.items();
      if (elements.inline()) {
        Ranges.move(shares, true, from, block.items(), MemorySegment.ofArray(bytes));
        continue;
      }
      batch.clear();
      for (int i = 0; i < lengths.length; i++) {
        batch.add(bytes, batch.start(i), lengths[i]);
      }
      StoredCells.write(shares, i -> from + i, batch);
    }
  }

  @Override
  public void close() {
    blocks.forEach(block -> memory.free(block.address()));
  }
}
