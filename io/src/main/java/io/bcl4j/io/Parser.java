package io.bcl4j.io;

import java.io.IOException;

/**
 * Takes the text of inputs in blocks, which may start and end anywhere. Consecutive blocks may go
 * to different ranks, so what a parser must remember, such as the start of an unfinished line, goes
 * into the position that it returns.
 */
@FunctionalInterface
public interface Parser {
  /**
   * Parses the first {@code length} bytes of an array that is only lent, and returns the position
   * after them. The first block of an input has at least 16 bytes, if there are that many.
   *
   * @param last whether the input ends with this block, which may then be empty
   * @throws IOException to refuse the input. The message should give the line and the cause
   */
  Position parse(Position start, byte[] text, int length, boolean last) throws IOException;
}
