package io.bcl4j.graph.store;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.ContainerMemory;
import java.lang.foreign.MemorySegment;

/** An array of {@code long}s in this rank's global memory. It starts empty, and grows by zeros. */
final class LocalLongs implements AutoCloseable {
  private final ContainerMemory memory;
  private long address;
  private MemorySegment words = MemorySegment.NULL;

  LocalLongs(Team team) {
    this.memory = ContainerMemory.of(team);
  }

  long length() {
    return words.byteSize() / Long.BYTES;
  }

  long get(long index) {
    return words.getAtIndex(JAVA_LONG, index);
  }

  void set(long index, long value) {
    words.setAtIndex(JAVA_LONG, index, value);
  }

  /** Makes the array at least this long. An empty array gets exactly this length. */
  void growTo(long length) {
    if (length > length()) {
      long bytes = Math.max(length, length() + length() / 2) * Long.BYTES;
      long larger = memory.allocate(memory.rank(), bytes, Assembly.PURPOSE);
      MemorySegment copy = memory.localSegment(larger, bytes).copyFrom(words);
      close();
      address = larger;
      words = copy;
    }
  }

  /** Frees the memory, which leaves the array empty. */
  @Override
  public void close() {
    long old = address;
    address = 0;
    words = MemorySegment.NULL;
    try {
      if (old != 0) {
        memory.free(old);
      }
    } catch (JobFailedException _) {
      // The memory goes with the job.
    }
  }
}
