package io.bcl4j.io;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;

/**
 * Cuts a file into slices, and finds the true position at the start of each.
 *
 * <p>All ranks check their slices at once, each from a guessed state. The state at the file's start
 * is known. If a slice's guess equals the true state at the end of the slice before, then its own
 * end state is true as well. If not, its rank checks it again from the true state. So a wrong guess
 * costs time, and never changes a result or an error.
 *
 * <p>A state can be as long as a line. Short ones are gathered on all ranks at once. Long ones are
 * broadcast one at a time, so the heap that is needed does not grow with the number of ranks.
 */
record Slicer(Team team, Format format, LongConsumer progress) {
  /** With two, every rank gets some work even if the second half of the file holds none. */
  private static final int SLICES_PER_RANK = 2;

  private static final List<Integer> LOOK_BACK_BYTES = List.of(1 << 14, 1 << 21);

  /** The states that are gathered at once take about this much in all. */
  private static final int GATHERED_BYTES = 512 << 10;

  /**
   * The outcome of parsing a slice from the state {@code start}: how many lines it has ended and
   * the state at its end, unless there is an error.
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Check(byte[] start, long lines, byte[] end, String error) {
    static final Codec<Check> CODEC =
        new Codec<>() {
          @Override
          public void encode(Check check, ByteWriter out) {
            out.write(Codecs.BYTES, check.start);
            out.writeLong(check.lines);
            out.writeString(check.error);
            out.write(Codecs.BYTES, check.end);
          }

          @Override
          public Check decode(ByteReader in) {
            byte[] start = in.read(Codecs.BYTES);
            long lines = in.readLong();
            String error = in.readString();
            return new Check(start, lines, in.read(Codecs.BYTES), error);
          }
        };

    /**
     * Stands in for a check that is too long to gather. Like a failure, it makes its rank report.
     */
    static final Check WITHHELD = failed("withheld");

    static Check failed(String error) {
      return new Check(new byte[0], 0, new byte[0], error);
    }

    boolean continues(Position known) {
      return error.isEmpty() && Arrays.equals(start, known.state());
    }

    Check withoutStart() {
      return new Check(new byte[0], lines, end, error);
    }
  }

  /** Collective. Returns this rank's slices, or throws the file's first damage on every rank. */
  List<Slice> slice(Input input) throws IOException {
    List<Slice> own = new ArrayList<>();
    int count = SLICES_PER_RANK * team.size();
    Position known = Position.startOf(input.index());
    for (int first = 0; first < count; first += team.size()) {
      Slice mine = Slice.of(input, first + team.rank(), count);
      Check guessed = check(mine.startingAt(known), team.rank() > 0);
      boolean isShort =
          (long) guessed.start().length + guessed.end().length <= GATHERED_BYTES / team.size();
      List<Check> all = team.allGather(Check.CODEC, isShort ? guessed : Check.WITHHELD);
      for (int rank = 0; rank < team.size(); rank++) {
        Check check = all.get(rank);
        if (rank == team.rank()) {
          own.add(mine.keptStartingAt(known));
        }
        if (!check.continues(known)) {
          Check proven = rank == team.rank() ? prove(mine, guessed, known) : null;
          check = team.broadcast(rank, Check.CODEC, proven);
        }
        if (!check.error().isEmpty()) {
          throw new IOException(check.error());
        }
        known = known.next(known.line() + check.lines(), check.end());
      }
    }
    return own;
  }

  /** Returns the true outcome of a slice. It checks the slice again if the guess was wrong. */
  private Check prove(Slice slice, Check guessed, Position known) {
    return (guessed.continues(known) ? guessed : check(slice.startingAt(known), false))
        .withoutStart();
  }

  private Check check(Slice slice, boolean guessStart) {
    try {
      Position start = guessStart ? guess(slice) : slice.start();
      try (Blocks blocks = slice.startingAt(start).open(progress)) {
        for (boolean more = true; more; ) {
          more = blocks.parseNext(format);
        }
        Position end = blocks.position();
        return new Check(start.state(), end.line() - start.line(), end.state(), "");
      }
    } catch (IOException e) {
      return Check.failed(Causes.of(e));
    }
  }

  private Position guess(Slice slice) throws IOException {
    Position early;
    try (Blocks blocks = Slice.of(slice.input(), 0, 1).open(_ -> {})) {
      boolean _ = blocks.parseNext(format);
      early = blocks.position();
    }
    for (int bytes : LOOK_BACK_BYTES) {
      Optional<byte[]> state = format.guessState(slice.textBefore(bytes), early);
      if (state.isPresent()) {
        return slice.start().next(slice.start().line(), state.get());
      }
    }
    return slice.start();
  }
}
