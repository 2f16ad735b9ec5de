package io.bcl4j.containers.queue;

import io.bcl4j.containers.support.Scratch;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.kit.Operation;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** The slots that one operation moves, in an array or in the caller's segment. */
final class SlotBuffer extends Scratch {
  /** What was fetched of the operation's own counter, and of the one at the other end. */
  final long[] counters = new long[2];

  long[] marks = new long[16];

  private byte[] bytes = bytes(0);
  private @Nullable MemorySegment segment;

  private SlotBuffer(Operation operation) {
    super(operation);
  }

  /** Returns an operation's buffer. */
  public static SlotBuffer of(Operation operation) {
    return operation.scratch(SlotBuffer.class, SlotBuffer::new);
  }

  /** Moves from or to an array. */
  @SuppressWarnings("ReferenceEquality") // The very same array.
  void use(byte[] array) {
    if (bytes != array) { // Spares the collector's barrier.
      bytes = array;
    }
  }

  /** Moves from or to a segment instead, until this is called with null. */
  void useSegment(@Nullable MemorySegment memory) {
    segment = memory;
  }

  /** Moves from or to an array of the buffer's own, and returns that. */
  byte[] useOwn(int length) {
    use(bytes(length));
    return bytes;
  }

  /** Returns the mark by which one of the array's slots proves itself. */
  long checksum(long ticket, int index, int slotBytes) {
    return RingLayout.full(ticket, bytes, index * slotBytes, slotBytes);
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
}
