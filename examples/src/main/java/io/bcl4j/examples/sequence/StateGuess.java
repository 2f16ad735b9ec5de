package io.bcl4j.examples.sequence;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.Optional;

/**
 * Guesses the parser's state in the middle of a file, from the bytes just before. No such guess is
 * sure: any text can be a part of a long quality. {@link Survey} verifies it.
 */
final class StateGuess {
  /** Far enough to find a title among short reads, and then among long ones. */
  private static final int[] LOOK_BACK_BYTES = {1 << 14, 1 << 21};

  private static final int MAX_TITLES_TRIED = 16;

  private StateGuess() {}

  /** Returns the likely state at {@code offset}, with no meaning in its line number. */
  static ParserState at(FileChannel file, long offset) throws IOException {
    byte[] before = {};
    for (int lookBack : LOOK_BACK_BYTES) {
      int length = (int) Math.min(lookBack, offset);
      before = new byte[length];
      Slice.fill(file, offset - length, offset, before);
      Optional<ParserState> guess =
          length == offset ? parse(ParserState.BEFORE_RECORD, before, 0) : fromSomeTitle(before);
      if (guess.isPresent()) {
        return guess.get();
      }
    }
    return parse(ParserState.IN_FASTA, before, 0).orElse(ParserState.IN_FASTA);
  }

  /** Parses from the first line that looks like a title and is followed by valid text. */
  private static Optional<ParserState> fromSomeTitle(byte[] text) {
    for (int at = 1, tried = 0; at < text.length && tried < MAX_TITLES_TRIED; at++) {
      if ((text[at] == '@' || text[at] == '>') && (text[at - 1] == '\n' || text[at - 1] == '\r')) {
        Optional<ParserState> guess = parse(ParserState.BEFORE_RECORD, text, at);
        if (guess.isPresent()) {
          return guess;
        }
        tried++;
      }
    }
    return Optional.empty();
  }

  private static Optional<ParserState> parse(ParserState start, byte[] text, int from) {
    SequenceParser parser = new SequenceParser(start, SequenceSink.DISCARD);
    try {
      parser.parse(text, from, text.length);
      return Optional.of(parser.state());
    } catch (DamageException wrongStart) {
      return Optional.empty();
    }
  }
}
