package io.bcl4j.io;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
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
 */
record Slicer(Team team, Format format, LongConsumer progress) {
  /** With two, every rank gets some work even if the second half of the file holds none. */
  private static final int SLICES_PER_RANK = 2;

  private static final List<Integer> LOOK_BACK_BYTES = List.of(1 << 14, 1 << 21);

  /** The outcome of parsing a slice from {@code start}: its end, unless there is an error. */
  private record Check(Position start, Position end, String error) {}

  /** Collective. Returns this rank's slices, or throws the file's first damage on every rank. */
  List<Slice> slice(Input input) throws IOException {
    List<Slice> own = new ArrayList<>();
    int count = SLICES_PER_RANK * team.size();
    Position nowhere = Position.startOf(input.index());
    Position known = nowhere;
    for (int first = 0; first < count; first += team.size()) {
      Slice mine = Slice.of(input, first + team.rank(), count).startingAt(known);
      List<Check> guessed = allGather(check(mine, team.rank() > 0));
      for (int rank = 0; rank < team.size(); rank++) {
        Check check = guessed.get(rank);
        if (rank == team.rank()) {
          mine = mine.startingAt(known);
          own.add(mine);
        }
        if (!check.error().isEmpty() || !Arrays.equals(check.start().state(), known.state())) {
          check =
              allGather(rank == team.rank() ? check(mine, false) : new Check(nowhere, nowhere, ""))
                  .get(rank);
        }
        if (!check.error().isEmpty()) {
          throw new IOException(check.error());
        }
        known =
            known.next(
                known.line() + check.end().line() - check.start().line(), check.end().state());
      }
    }
    return own;
  }

  private List<Check> allGather(Check own) {
    List<Position> starts = allGather(own.start());
    List<Position> ends = allGather(own.end());
    List<String> errors = team.allGather(Codecs.STRING, own.error());
    List<Check> all = new ArrayList<>();
    for (int rank = 0; rank < team.size(); rank++) {
      all.add(new Check(starts.get(rank), ends.get(rank), errors.get(rank)));
    }
    return all;
  }

  private List<Position> allGather(Position own) {
    Iterator<Long> lines = team.allGather(Codecs.LONG, own.line()).iterator();
    List<Position> all = new ArrayList<>();
    for (byte[] state : team.allGather(Codecs.BYTES, own.state())) {
      all.add(own.next(lines.next(), state));
    }
    return all;
  }

  private Check check(Slice slice, boolean guessStart) {
    try {
      Position start = guessStart ? guess(slice) : slice.start();
      try (Blocks blocks = slice.startingAt(start).open(progress)) {
        for (boolean more = true; more; ) {
          more = blocks.parseNext(format);
        }
        return new Check(start, blocks.position(), "");
      }
    } catch (IOException e) {
      return new Check(slice.start(), slice.start(), Causes.of(e));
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
