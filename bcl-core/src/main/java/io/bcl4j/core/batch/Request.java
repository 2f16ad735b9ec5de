package io.bcl4j.core.batch;

import static io.bcl4j.core.batch.MessageLayout.HEADER_BYTES;
import static io.bcl4j.core.batch.MessageLayout.LONG;
import static io.bcl4j.core.batch.MessageLayout.MAX_BYTES;
import static io.bcl4j.core.batch.MessageLayout.OPERATION_BYTES;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.bcl4j.core.AtomicOp;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One request as it is filled, and where its results shall go. It is used again and again, and
 * grows only as far as it has to. Its {@link Lane} guards it.
 *
 * <p>A source or target is a {@code byte[]} or a {@link MemorySegment}, or a {@code long[]} for an
 * atomic. They are passed as they are, since wrapping one would allocate.
 */
final class Request {
  private static final int FIRST_CAPACITY = 512;

  private static final class Result {
    @Nullable Object target;
    long position;
    int bytes;

    /** Whether the result has its length before it, and {@code bytes} is the most. */
    boolean sized;
  }

  private final Transport transport;
  private final List<Result> results = new ArrayList<>();
  private MemorySegment message = MemorySegment.NULL;
  private int length = HEADER_BYTES;
  private int replyLength = HEADER_BYTES;
  private int resultCount;

  /** How much shorter the reply may be, because answers to calls need not fill their room. */
  private int slack;

  Request(Transport transport) {
    this.transport = transport;
  }

  /** Returns how many bytes one more operation may carry, there or back. It may be negative. */
  int room() {
    return MAX_BYTES - Math.max(length + OPERATION_BYTES, replyLength);
  }

  void addPut(long offset, Object source, long position, int bytes) {
    int payload = begin(MessageLayout.PUT, offset, bytes, bytes);
    if (source instanceof byte[] array) {
      MemorySegment.copy(array, (int) position, message, JAVA_BYTE, payload, bytes);
    } else {
      MemorySegment.copy((MemorySegment) source, position, message, payload, bytes);
    }
    length = payload + bytes;
  }

  void addGet(long offset, Object target, long position, int bytes) {
    int end = begin(MessageLayout.GET, offset, bytes, 0);
    expect(target, position, bytes);
    length = end;
  }

  void addAtomic(long offset, AtomicOp op, long operand, long expected, long[] target, int index) {
    int end = begin(MessageLayout.code(op), offset, operand, Long.BYTES);
    if (op == AtomicOp.COMPARE_AND_SWAP) {
      message.set(LONG, end, expected);
      end += Long.BYTES;
    }
    expect(target, index, Long.BYTES);
    length = end;
  }

  void addCommit(long offset, long bytes, byte[] refusal) {
    int end = begin(MessageLayout.COMMIT, offset, bytes, 0);
    expect(refusal, 0, MessageLayout.REFUSAL_BYTES);
    length = end;
  }

  void addCall(long offset, byte[] question, int bytes, byte[] answer, int room) {
    int payload = begin(MessageLayout.CALL, offset, (long) room << Integer.SIZE | bytes, bytes);
    MemorySegment.copy(question, 0, message, JAVA_BYTE, payload, bytes);
    expect(answer, 0, Integer.BYTES + room).sized = true;
    slack += room;
    length = payload + bytes;
  }

  /**
   * Writes the start of an operation, and returns where that ends. The operation counts only once
   * {@code length} is set, so one that throws half-way leaves no trace.
   */
  private int begin(byte code, long offset, long argument, int payloadBytes) {
    int needed = length + OPERATION_BYTES + payloadBytes;
    if (needed > message.byteSize()) {
      int capacity = Math.clamp(2L * needed, FIRST_CAPACITY, MAX_BYTES);
      message = transport.allocate(capacity).copyFrom(message);
    }
    message.set(JAVA_BYTE, length + MessageLayout.CODE, code);
    message.set(LONG, length + MessageLayout.OFFSET, offset);
    message.set(LONG, length + MessageLayout.ARGUMENT, argument);
    return length + OPERATION_BYTES;
  }

  private Result expect(Object target, long position, int bytes) {
    if (resultCount == results.size()) {
      results.add(new Result());
    }
    Result result = results.get(resultCount++);
    result.target = target;
    result.position = position;
    result.bytes = bytes;
    result.sized = false;
    replyLength += bytes;
    return result;
  }

  void send(int rank, long number) {
    message.set(LONG, MessageLayout.NUMBER, number);
    transport.send(rank, message, length);
  }

  boolean isAnsweredBy(MemorySegment reply, int bytes) {
    return bytes <= replyLength
        && bytes >= replyLength - slack
        && reply.get(LONG, MessageLayout.NUMBER) == message.get(LONG, MessageLayout.NUMBER);
  }

  /** Copies the results to their targets, and empties this request. */
  void complete(MemorySegment reply) {
    int at = HEADER_BYTES;
    for (int i = 0; i < resultCount; i++) {
      Result result = results.get(i);
      if (result.sized) {
        result.bytes = reply.get(MessageLayout.INT, at);
        at += Integer.BYTES;
      }
      if (result.target instanceof long[] words) {
        words[(int) result.position] = reply.get(LONG, at);
      } else if (result.target instanceof byte[] array) {
        MemorySegment.copy(reply, JAVA_BYTE, at, array, (int) result.position, result.bytes);
      } else if (result.target instanceof MemorySegment segment) {
        copyUnlessClosed(reply, at, segment, result);
      }
      result.target = null;
      at += result.bytes;
    }
    length = HEADER_BYTES;
    replyLength = HEADER_BYTES;
    resultCount = 0;
    slack = 0;
  }

  private static void copyUnlessClosed(
      MemorySegment reply, int at, MemorySegment target, Result result) {
    try {
      MemorySegment.copy(reply, at, target, result.position, result.bytes);
    } catch (IllegalStateException closed) {
      // The caller has closed the target's arena without waiting, so nobody wants these bytes.
    }
  }
}
