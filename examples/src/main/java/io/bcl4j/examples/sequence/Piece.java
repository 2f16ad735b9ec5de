package io.bcl4j.examples.sequence;

import java.io.IOException;
import java.util.function.LongConsumer;

/** What one rank reads in one go. */
sealed interface Piece permits WholeInput, Slice {
  /** Text is parsed in blocks of this size, which stay in the processor's cache. */
  int BLOCK_BYTES = 1 << 16;

  Input input();

  /** Reads the piece, as {@link SequenceFiles#read} describes. */
  void read(int overlap, SequenceSink sink, LongConsumer progress) throws IOException;
}
