package io.bcl4j.core.batch;

import io.bcl4j.core.AtomicOp;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.List;

/**
 * A request and its reply. Numbers are little-endian, and nothing is aligned.
 *
 * <pre>
 * request                            operation
 *   0 NUMBER  counts the requests      0 CODE      one byte
 *             to one rank              1 OFFSET    in the target's segment
 *   8 operations                       9 ARGUMENT  a length, or an atomic's operand
 *                                     17 a put's or a call's bytes, or what a CAS expects
 * reply
 *   0 NUMBER  the request's
 *   8 results, in order: a get's bytes, an atomic's word, and for a commit REFUSAL_BYTES of UTF-8
 *     that are padded with zeros, and empty if it succeeded; for a call 4 bytes of length, and bytes
 * </pre>
 *
 * A call's argument is its length, with the room for its answer in the high half.
 */
final class MessageLayout {
  static final ValueLayout.OfLong LONG =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  static final ValueLayout.OfInt INT =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  /** A buffer's 128 KB fit into one message, together with what publishes them. */
  static final int MAX_BYTES = 144 << 10;

  static final int NUMBER = 0;
  static final int HEADER_BYTES = 8;

  static final int CODE = 0;
  static final int OFFSET = 1;
  static final int ARGUMENT = 9;
  static final int OPERATION_BYTES = 17;

  static final byte GET = -1;
  static final byte PUT = -2;
  static final byte COMMIT = -3;
  static final byte CALL = -4;

  /** An atomic's code is its index here. */
  static final List<AtomicOp> ATOMICS = List.of(AtomicOp.values());

  static final int REFUSAL_BYTES = 1024;

  private MessageLayout() {}

  @SuppressWarnings("EnumOrdinal") // All ranks of a job run the same version.
  static byte code(AtomicOp op) {
    return (byte) op.ordinal();
  }
}
