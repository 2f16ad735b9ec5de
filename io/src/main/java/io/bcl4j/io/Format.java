package io.bcl4j.io;

import java.util.Optional;

/**
 * A grammar by which ranks can share an input. As a {@link Parser} it only checks text and finds
 * positions, with no other effect. Several threads may call it at once.
 */
public interface Format extends Parser {
  /**
   * Guesses the {@linkplain Position#state state} that follows some text from the middle of an
   * input. If it has no guess, it is asked once more, with at least 1 MB if there is that much. A
   * wrong guess only costs time.
   *
   * @param early the position after the input's first block, whose state may tell of a header
   */
  Optional<byte[]> guessState(byte[] before, Position early);
}
