package io.bcl4j.core.batch;

import static io.bcl4j.core.batch.MessageLayout.HEADER_BYTES;
import static io.bcl4j.core.batch.MessageLayout.LONG;
import static io.bcl4j.core.batch.MessageLayout.REFUSAL_BYTES;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.OutOfGlobalMemoryException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Objects;

/**
 * This rank's segment. Its own threads and other ranks' requests use the same CPU atomics on it, so
 * they are atomic with each other.
 */
record OwnSegment(MemorySegment memory, Transport transport) {
  private static final VarHandle WORD =
      ValueLayout.JAVA_LONG.withOrder(ByteOrder.LITTLE_ENDIAN).varHandle();

  long atomic(long offset, AtomicOp op, long operand, long expected) {
    return switch (op) {
      case LOAD -> (long) WORD.getVolatile(memory, offset);
      case SWAP -> (long) WORD.getAndSet(memory, offset, operand);
      case COMPARE_AND_SWAP -> (long) WORD.compareAndExchange(memory, offset, expected, operand);
      case ADD -> (long) WORD.getAndAdd(memory, offset, operand);
      case AND -> (long) WORD.getAndBitwiseAnd(memory, offset, operand);
      case OR -> (long) WORD.getAndBitwiseOr(memory, offset, operand);
      case XOR -> (long) WORD.getAndBitwiseXor(memory, offset, operand);
    };
  }

  /**
   * Applies a request, writes its reply, and returns the reply's length. The owner's threads see
   * the operations take effect in their order, so a fence needs no place in a request.
   *
   * @throws IndexOutOfBoundsException if it reaches outside the segment, the request or the reply
   * @throws IllegalArgumentException if an atomic is not aligned
   */
  int apply(MemorySegment request, MemorySegment reply) {
    reply.set(LONG, MessageLayout.NUMBER, request.get(LONG, MessageLayout.NUMBER));
    long in = HEADER_BYTES;
    long out = HEADER_BYTES;
    while (in < request.byteSize()) {
      byte code = request.get(JAVA_BYTE, in + MessageLayout.CODE);
      long offset = request.get(LONG, in + MessageLayout.OFFSET);
      long argument = request.get(LONG, in + MessageLayout.ARGUMENT);
      in += MessageLayout.OPERATION_BYTES;
      switch (code) {
        case MessageLayout.GET -> {
          MemorySegment.copy(memory, offset, reply, out, argument);
          VarHandle.acquireFence();
          out += argument;
        }
        case MessageLayout.PUT -> {
          MemorySegment.copy(request, in, memory, offset, argument);
          VarHandle.fullFence();
          in += argument;
        }
        case MessageLayout.COMMIT -> {
          commit(offset, argument, reply.asSlice(out, REFUSAL_BYTES));
          out += REFUSAL_BYTES;
        }
        default -> {
          AtomicOp op = MessageLayout.ATOMICS.get(code);
          long expected = 0;
          if (op == AtomicOp.COMPARE_AND_SWAP) {
            expected = request.get(LONG, in);
            in += Long.BYTES;
          }
          reply.set(LONG, out, atomic(offset, op, argument, expected));
          out += Long.BYTES;
        }
      }
    }
    return (int) out;
  }

  private void commit(long offset, long bytes, MemorySegment refusal) {
    Objects.checkFromIndexSize(offset, bytes, memory.byteSize());
    refusal.fill((byte) 0);
    try {
      transport.commit(offset, bytes);
    } catch (OutOfGlobalMemoryException full) {
      byte[] text = String.valueOf(full.getMessage()).getBytes(UTF_8);
      MemorySegment.copy(text, 0, refusal, JAVA_BYTE, 0, Math.min(text.length, REFUSAL_BYTES - 1));
    }
  }
}
