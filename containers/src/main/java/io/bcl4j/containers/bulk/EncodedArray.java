package io.bcl4j.containers.bulk;

import java.util.function.Consumer;

/** Reads and writes ranges of an array as encoded elements, in a bounded amount of heap. */
public interface EncodedArray {
  /** Takes encoded elements. */
  @FunctionalInterface
  interface Sink {
    /** Takes an element, as a range of an array that is valid only during the call. */
    void accept(byte[] bytes, int at, int length);
  }

  /**
   * Passes on the elements of a range that lies within the array, in their order. One that was
   * never set comes as the encoding of its default value.
   */
  void read(long from, long count, Sink sink);

  /** Sets the elements from an index on to those that a source passes to the sink it is given. */
  void write(long from, Consumer<Sink> source);
}
