package io.bcl4j.core.rendezvous;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A message between a rank and the hub, read field by field.
 *
 * <pre>
 *   | length of the rest: int | kind: byte | fields: ints, or bytes and text after their length |
 * </pre>
 *
 * <p>So that any two versions can tell their user that they differ, {@code REFUSE} and the first
 * two fields of {@code HELLO} never change.
 */
final class Frame {
  static final int MAX_LENGTH = 1 << 30;

  /** What a frame says, with its fields. The position in this list is the code on the wire. */
  enum Kind {
    /** To the hub, first: version, rank, size, host name, host id, heartbeat time-out. */
    HELLO,
    /** Turns a HELLO down: the rank at fault, message. */
    REFUSE,
    /** Accepts a HELLO. */
    WELCOME,
    /** Either way: the sender lives. */
    HEARTBEAT,
    /** To the hub: wanted backend or nothing, join time-out. */
    JOIN,
    /** All ranks have joined: job id, backend, whether on one host, the hub's outer address. */
    START,
    /**
     * To the hub: one rank's bytes. From the hub: for each run of equal ones, its length and them.
     */
    GATHER,
    /** Either way: the rank at fault, message. */
    FAIL,
    /** To the hub: goodbye. From the hub: nothing more of this round follows. */
    LEAVE,
    /** To the hub: bytes for the launcher. From the hub: the launcher has them. */
    REPORT,
    /** To the hub: bytes that it keeps for other ranks. */
    PUBLISH,
    /** To the hub: a rank. From the hub: what that has published. */
    FETCH
  }

  private static final int FIRST_BYTES = 1 << 16;
  private static final Kind[] KINDS = Kind.values();

  private final Kind kind;
  private final ByteBuffer fields;

  /** Reads a frame from what followed its length. */
  Frame(byte[] body) throws IOException {
    fields = ByteBuffer.wrap(body);
    int code = body.length == 0 ? -1 : fields.get();
    if (code < 0 || code >= KINDS.length) {
      throw new IOException("unknown kind of frame: " + code);
    }
    kind = KINDS[code];
  }

  static int checkLength(int length) throws IOException {
    if (length < 1 || length > MAX_LENGTH) {
      throw new IOException("impossible length of a frame: " + length);
    }
    return length;
  }

  /** Makes room for more of some bytes as they come, so that a damaged length takes no memory. */
  static byte[] withRoom(byte[] bytes, int filled, int length) {
    return filled < bytes.length
        ? bytes
        : Arrays.copyOf(bytes, (int) Math.min(2L * filled + FIRST_BYTES, length));
  }

  static Builder of(Kind kind) {
    return new Builder(kind);
  }

  Kind kind() {
    return kind;
  }

  int nextInt() throws IOException {
    require(Integer.BYTES);
    return fields.getInt();
  }

  boolean nextFlag() throws IOException {
    return nextInt() != 0;
  }

  byte[] nextBytes() throws IOException {
    int length = nextInt();
    require(length);
    byte[] bytes = new byte[length];
    fields.get(bytes);
    return bytes;
  }

  String nextText() throws IOException {
    return new String(nextBytes(), UTF_8);
  }

  private void require(int length) throws IOException {
    if (length < 0 || length > fields.remaining()) {
      throw new IOException("a " + kind + " frame is cut short");
    }
  }

  /** Writes a frame field by field. */
  static final class Builder {
    private ByteBuffer bytes = ByteBuffer.allocate(128);

    @SuppressWarnings("EnumOrdinal") // Ranks of one job have the same list of kinds.
    private Builder(Kind kind) {
      bytes.putInt(0).put((byte) kind.ordinal());
    }

    Builder add(int value) {
      room(Integer.BYTES).putInt(value);
      return this;
    }

    Builder add(boolean flag) {
      return add(flag ? 1 : 0);
    }

    Builder add(byte[] value) {
      room(Integer.BYTES + value.length).putInt(value.length).put(value);
      return this;
    }

    Builder add(String text) {
      return add(text.getBytes(UTF_8));
    }

    byte[] build() {
      byte[] frame = new byte[bytes.position()];
      bytes.putInt(0, frame.length - Integer.BYTES).get(0, frame);
      return frame;
    }

    private ByteBuffer room(int length) {
      if (bytes.remaining() < length) {
        long needed = (long) bytes.position() + length;
        if (needed > MAX_LENGTH) {
          throw new IllegalArgumentException("the rendezvous carries at most 1 GB at a time");
        }
        bytes = ByteBuffer.allocate((int) Math.min(2 * needed, MAX_LENGTH)).put(bytes.flip());
      }
      return bytes;
    }
  }
}
