package io.bcl4j.examples.sequence;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongConsumer;

/** An input that one rank reads from its start to its end. */
record WholeInput(Input input) implements Piece {
  private static final long CHECKSUM_SEARCH_BYTES = 64L << 20;

  @Override
  public void read(int overlap, SequenceSink sink, LongConsumer progress) throws IOException {
    try (InputStream stored = input.open()) {
      parse(reporting(stored, progress), sink);
    }
  }

  /** Parses a stream in any of the encodings. */
  static void parse(InputStream stored, SequenceSink sink) throws IOException {
    Encoding.Decoded decoded = Encoding.decode(stored);
    try (InputStream text = decoded.text()) {
      SequenceParser parser = new SequenceParser(ParserState.BEFORE_RECORD, sink);
      byte[] block = new byte[BLOCK_BYTES];
      for (int count = text.read(block); count >= 0; count = text.read(block)) {
        try {
          parser.parse(block, 0, count);
        } catch (DamageException e) {
          if (decoded.packed()) {
            lookForCorruption(text, block);
          }
          throw e;
        }
      }
      parser.finish();
    }
  }

  /** Corrupt gzip data unpacks to nonsense. Its checksum, further on, names the true cause. */
  private static void lookForCorruption(InputStream text, byte[] block) throws IOException {
    long searched = 0;
    while (searched < CHECKSUM_SEARCH_BYTES && text.readNBytes(block, 0, block.length) > 0) {
      searched += block.length;
    }
  }

  private static InputStream reporting(InputStream stored, LongConsumer progress) {
    return new BlockStream(stored) {
      @Override
      int readSome(byte[] into, int from, int length) throws IOException {
        int count = stored.read(into, from, length);
        progress.accept(Math.max(0, count));
        return count;
      }
    };
  }
}
