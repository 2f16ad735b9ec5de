package io.bcl4j.io;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Feeds a stream of text to a parser, a block at a time. */
final class Blocks implements Closeable {
  /** The size of a block, which stays in the processor's cache. */
  static final int BYTES = 1 << 18;

  private final InputStream text;
  private final boolean endsInput;
  private byte[] block = new byte[1 << 12];
  private Position position;

  Blocks(InputStream text, Position start, boolean endsInput) {
    this.text = text;
    this.position = start;
    this.endsInput = endsInput;
  }

  Position position() {
    return position;
  }

  /** Parses the next block, and returns whether there may be more. */
  boolean parseNext(Parser parser) throws IOException {
    int length = text.readNBytes(block, 0, block.length);
    // A block is no smaller than the state, or a long line would be copied again and again.
    int wanted = Math.max(BYTES, position.state().length);
    if (length == block.length && length < wanted) {
      block = Arrays.copyOf(block, wanted);
      length += text.readNBytes(block, length, wanted - length);
    }
    boolean more = length == block.length;
    position = parser.parse(position, block, length, endsInput && !more);
    block = block.length > BYTES && position.state().length < BYTES ? new byte[BYTES] : block;
    return more;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
