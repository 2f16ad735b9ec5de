package io.bcl4j.examples.sequence;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.Causes;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * Cuts a plain file into slices, and finds the parser's true state at the start of each.
 *
 * <p>All ranks check their slices at once, each from a guessed state. The state at the file's start
 * is known. If a slice's guess equals the true state at the end of the slice before, then its own
 * end state is true as well. If not, its rank checks it again from the true state. So a wrong guess
 * costs time, and never changes a result or an error.
 */
final class Survey {
  /** With two, every rank gets some bases even if the second half of the file is one quality. */
  private static final int SLICES_PER_RANK = 2;

  /** The outcome of parsing a slice from {@code start}: its end state, unless there is an error. */
  private record Check(ParserState start, ParserState end, String error) {}

  private final Team team;
  private final SequenceSink preview;
  private final LongConsumer progress;

  Survey(Team team, SequenceSink preview, LongConsumer progress) {
    this.team = team;
    this.preview = preview;
    this.progress = progress;
  }

  /** Collective. Returns this rank's slices, or throws the file's first damage on every rank. */
  List<Slice> slice(Input input) throws IOException {
    List<Slice> own = new ArrayList<>();
    int count = SLICES_PER_RANK * team.size();
    ParserState known = ParserState.BEFORE_RECORD;
    for (int first = 0; first < count; first += team.size()) {
      Slice mine = cut(input, first + team.rank(), count, known);
      List<Check> guessed = allGather(check(mine, team.rank() > 0));
      for (int rank = 0; rank < team.size(); rank++) {
        Check check = guessed.get(rank);
        if (rank == team.rank()) {
          mine = mine.startingIn(known);
          own.add(mine);
        }
        if (!check.error().isEmpty() || !check.start().equalsButForLine(known)) {
          check = allGather(rank == team.rank() ? check(mine, false) : check).get(rank);
        }
        if (!check.error().isEmpty()) {
          throw new IOException(check.error());
        }
        known = check.end().onLine(known.line() + check.end().line() - check.start().line());
      }
    }
    return own;
  }

  private List<Check> allGather(Check own) {
    List<long[]> starts = team.allGather(Codecs.LONGS, own.start().toWords());
    List<long[]> ends = team.allGather(Codecs.LONGS, own.end().toWords());
    List<String> errors = team.allGather(Codecs.STRING, own.error());
    List<Check> all = new ArrayList<>();
    for (int rank = 0; rank < team.size(); rank++) {
      all.add(
          new Check(
              ParserState.ofWords(starts.get(rank)),
              ParserState.ofWords(ends.get(rank)),
              errors.get(rank)));
    }
    return all;
  }

  private static Slice cut(Input input, int index, int count, ParserState start) {
    long size = input.size();
    return new Slice(input, size * index / count, size * (index + 1) / count, start);
  }

  private Check check(Slice slice, boolean guessStart) {
    try (FileChannel file = FileChannel.open(slice.input().path())) {
      ParserState start = guessStart ? StateGuess.at(file, slice.from()) : slice.start();
      preview.endSequence();
      return new Check(start, slice.startingIn(start).parse(file, preview, progress), "");
    } catch (IOException e) {
      return new Check(slice.start(), slice.start(), Causes.of(e));
    }
  }
}
