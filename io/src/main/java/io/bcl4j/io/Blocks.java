package io.bcl4j.io;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Feeds a stream of text to a parser, a block at a time. */
final class Blocks implements Closeable {
  /** The size of a block, which stays in the processor's cache. */
  static final int BYTES = 1 << 18;

  /**
   * A larger block ends early once it has this many line ends. Otherwise the short lines that
   * follow a long one would come by the million, and take many times their size as objects.
   */
  private static final int ENOUGH_LINE_ENDS = 1 << 16;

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
    // A block is no smaller than the state, or a long line would be copied again and again.
    int wanted = Math.max(BYTES, position.state().length);
    int length = 0;
    boolean more = true;
    for (int lineEnds = 0; more && length < wanted && lineEnds < ENOUGH_LINE_ENDS; ) {
      if (length == block.length) {
        block = Arrays.copyOf(block, wanted);
      }
      int piece = Math.min(Math.min(wanted, block.length) - length, BYTES);
      int count = text.readNBytes(block, length, piece);
      lineEnds += wanted > BYTES ? countLineEnds(length, length + count) : 0;
      length += count;
      more = count == piece;
    }
    position = parser.parse(position, block, length, endsInput && !more);
    block = block.length > BYTES && position.state().length < BYTES ? new byte[BYTES] : block;
    return more;
  }

  private int countLineEnds(int from, int to) {
    int count = 0;
    for (int at = from; at < to; at++) {
      count += block[at] == '\n' || block[at] == '\r' ? 1 : 0;
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
