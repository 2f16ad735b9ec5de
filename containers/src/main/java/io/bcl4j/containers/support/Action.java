package io.bcl4j.containers.support;

/** The kinds of operation that promises tell apart. */
public enum Action {
  /** Reading a map, or a queue's size. */
  READ(1, "read it"),
  /** Changing a map. */
  WRITE(2, "changed it"),
  /** Reading all shares of a map, for its size or its entries. */
  SURVEY(4, "read all of it"),
  /** Adding to a queue. */
  PUSH(8, "pushed"),
  /** Taking from a queue. */
  POP(16, "popped"),
  /** Reading a queue's elements without keeping poppers out. */
  PEEK(32, "looked at its elements"),
  /** Iterating over a queue, or removing from its middle, with poppers kept out. */
  SEARCH(64, "searched it"),
  /** Working on a queue's contents as memory. */
  IN_PLACE(128, "took its contents as a segment");

  final int bit;
  final String did;

  Action(int bit, String did) {
    this.bit = bit;
    this.did = did;
  }

  /** Returns the set of some actions, as bits. */
  public static int bits(Action... actions) {
    int bits = 0;
    for (Action action : actions) {
      bits |= action.bit;
    }
    return bits;
  }
}
