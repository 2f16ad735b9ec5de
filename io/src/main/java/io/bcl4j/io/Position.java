package io.bcl4j.io;

/**
 * A place between two bytes of an input, with all that a {@link Parser} needs to go on from there.
 */
public final class Position {
  private final int input;
  private final long line;
  private final byte[] state;

  Position(int input, long line, byte[] state) {
    this.input = input;
    this.line = line;
    this.state = state;
  }

  static Position startOf(int input) {
    return new Position(input, 1, new byte[0]);
  }

  /** Returns the input's index in the list of names. */
  public int input() {
    return input;
  }

  /** Returns the number of the line, from 1. */
  public long line() {
    return line;
  }

  /**
   * Returns the parser's own notes, which are empty at the start of an input. Do not change them.
   */
  public byte[] state() {
    return state;
  }

  /** Returns another place in the same input. It keeps the array. */
  public Position next(long otherLine, byte[] otherState) {
    return new Position(input, otherLine, otherState);
  }
}
