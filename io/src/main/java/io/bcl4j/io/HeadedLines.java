package io.bcl4j.io;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The format of lines whose meaning depends on earlier ones, as on a header. What those have told
 * is a <em>head</em>, which travels with the blocks. Ranks share a plain file at full speed as long
 * as the head stays as it was after the first 256 KB.
 *
 * @param <H> the type of the heads, which are immutable
 */
public final class HeadedLines<H> implements Format {
  /**
   * Follows the head through an input. Several threads may call it at once.
   *
   * @param <H> the type of the heads
   */
  public interface Grammar<H> {
    /** Returns the head before the first line of the input with an index. */
    H start(int input);

    /**
     * Returns the head after a line.
     *
     * @param line is only for messages, as it may be a guess. A head that needs it counts lines
     * @throws IOException to refuse the input
     */
    H next(H head, long line, byte[] text, int from, int to) throws IOException;

    /** Returns whether no line can change a head. Then finding a rank's place only counts lines. */
    boolean isFinal(H head);
  }

  /**
   * Takes lines with their heads.
   *
   * @param <H> the type of the heads
   */
  public interface Action<H> {
    /** Takes what a {@link Lines.Action} does, and the head after the line. */
    void accept(H head, int input, long line, byte[] text, int from, int to) throws IOException;

    /** Takes the head at the end of an input, on one rank. */
    void end(H head) throws IOException;
  }

  private final Codec<H> heads;
  private final Grammar<H> grammar;

  /** Makes the format. */
  public HeadedLines(Codec<H> heads, Grammar<H> grammar) {
    this.heads = Objects.requireNonNull(heads, "heads");
    this.grammar = Objects.requireNonNull(grammar, "grammar");
  }

  /** Returns a parser that passes on each whole line. */
  public Parser parser(Action<H> action) {
    Objects.requireNonNull(action, "action");
    return (start, text, length, last) -> new Block(start, action).parse(text, length, last);
  }

  /** Follows the head. */
  @Override
  public Position parse(Position start, byte[] text, int length, boolean last) throws IOException {
    return new Block(start, null).parse(text, length, last);
  }

  /** Guesses that the head is the same as after the input's first block. */
  @Override
  public Optional<byte[]> guessState(byte[] before, Position early) {
    return Lines.FORMAT.guessState(before, early).map(new Block(early, null)::stateWith);
  }

  /** The state is the head, and then that of {@link Lines}. */
  private final class Block implements Lines.Action {
    private final Position start;
    private final @Nullable Action<H> action;
    private H head;

    Block(Position position, @Nullable Action<H> action) {
      ByteReader in = new ByteReader(position.state());
      boolean fresh = in.remaining() == 0;
      this.head = fresh ? grammar.start(position.input()) : in.read(heads);
      this.start = fresh ? position : position.next(position.line(), in.read(Codecs.BYTES));
      this.action = action;
    }

    Position parse(byte[] text, int length, boolean last) throws IOException {
      Parser lines = action == null && grammar.isFinal(head) ? Lines.FORMAT : Lines.parser(this);
      Position end = lines.parse(start, text, length, last);
      if (last && action != null) {
        action.end(head);
      }
      return end.next(end.line(), stateWith(end.state()));
    }

    @Override
    public void accept(int input, long line, byte[] text, int from, int to) throws IOException {
      head = grammar.next(head, line, text, from, to);
      if (action != null) {
        action.accept(head, input, line, text, from, to);
      }
    }

    byte[] stateWith(byte[] unfinishedLine) {
      ByteWriter out = new ByteWriter();
      out.write(heads, head);
      out.write(Codecs.BYTES, unfinishedLine);
      return out.toByteArray();
    }
  }
}
