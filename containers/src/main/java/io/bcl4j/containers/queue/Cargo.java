package io.bcl4j.containers.queue;

import io.bcl4j.containers.support.Pass;
import io.bcl4j.containers.support.Passes;
import io.bcl4j.core.GlobalMemory;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** The slots that one operation moves, in an array or in the caller's segment. */
public final class Cargo extends Pass {
  static final Passes<Cargo> PASSES = new Passes<>(Cargo::new);

  final long[] counters = new long[2];
  long[] marks = new long[16];

  private byte[] bytes = bytes(0);
  private @Nullable MemorySegment segment;

  Cargo() {}

  /** Moves from or to an array, until {@link #trim}. */
  @SuppressWarnings("ReferenceEquality") // The very same array.
  void use(byte[] array) {
    if (bytes != array) { // Spares the collector's barrier.
      bytes = array;
    }
  }

  /** Moves from or to a segment, until {@link #trim}. */
  void use(MemorySegment memory) {
    segment = memory;
  }

  /** Moves from or to an array of the cargo's own, and returns that. */
  byte[] useOwn(int length) {
    use(bytes(length));
    return bytes;
  }

  long[] marks(int count) {
    if (count > marks.length) {
      marks = new long[count];
    }
    return marks;
  }

  void post(GlobalMemory memory, boolean write, long address, long at, long length) {
    if (segment != null && write) {
      memory.rputAsync(address, segment.asSlice(at, length));
    } else if (segment != null) {
      memory.rgetAsync(address, segment.asSlice(at, length));
    } else if (write) {
      memory.rputAsync(address, bytes, (int) at, (int) length);
    } else {
      memory.rgetAsync(address, bytes, (int) at, (int) length);
    }
  }

  @Override
  public void trim() {
    super.trim();
    if (segment != null) {
      segment = null;
    }
    if (bytes.length > MOST_BYTES_KEPT) {
      bytes = bytes(0);
    }
  }
}
