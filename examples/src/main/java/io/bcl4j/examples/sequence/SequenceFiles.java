package io.bcl4j.examples.sequence;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.sequence.Input.Access;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongConsumer;

/**
 * The FASTA and FASTQ inputs of a job, shared out among its ranks.
 *
 * <p>All ranks read slices of a large plain file. Compressed and small files go whole to the rank
 * with the least to do. Rank 0 reads standard input, pipes, and files that the others do not see.
 */
public final class SequenceFiles {
  /** A file is sliced if it is more than one in so many of what each rank has to read. */
  private static final int SMALL_FILES_PER_RANK = 8;

  private final Team team;
  private final List<Input> inputs;
  private final List<Piece> own = new ArrayList<>();
  private boolean previewedAll;
  private Refusal refusal = Refusal.NONE;

  private SequenceFiles(Team team, List<Input> inputs) {
    this.team = team;
    this.inputs = inputs;
  }

  /**
   * Collective. Shares out the inputs with these names, where {@code -} is standard input.
   *
   * @param preview sees the large plain files while they are checked. It may miss some letters and
   *     get some twice or wrongly, so it is good for estimates only
   * @param progress is told the number of bytes after each block that is checked
   * @throws CommandException if an input is missing, or already known to be damaged
   */
  public static SequenceFiles open(
      Team team, List<String> names, SequenceSink preview, LongConsumer progress)
      throws CommandException {
    SequenceFiles files = new SequenceFiles(team, Input.findAll(team, names));
    files.shareOut(preview, progress);
    return files;
  }

  /** Returns the size of all inputs as they are stored, unless one of them is a stream. */
  public OptionalLong size() {
    boolean known = inputs.stream().noneMatch(input -> input.access() == Access.STREAM);
    return known ? OptionalLong.of(bytesInFiles()) : OptionalLong.empty();
  }

  /** Returns whether the preview saw every input. */
  public boolean previewedAll() {
    return previewedAll;
  }

  /**
   * Gives this rank's share of the sequences to a sink. It stops at damage but does not throw, so
   * that the caller can reach its next collective. Call {@link #verify} before using the result.
   * Files can be read again, streams cannot.
   *
   * @param overlap how many letters the two sides share where a sequence is cut between ranks. With
   *     k - 1, every k-mer reaches exactly one sink in one part
   * @param progress is told the number of stored bytes after each block
   */
  public void read(int overlap, SequenceSink sink, LongConsumer progress) {
    for (Piece piece : own) {
      try {
        if (piece.input().index() < refusal.input()) {
          piece.read(overlap, sink, progress);
        }
      } catch (IOException e) {
        refusal = Refusal.of(piece.input(), e);
      }
    }
  }

  /**
   * Collective. Confirms that every rank could read its whole share.
   *
   * @throws CommandException for the first damage in the first damaged input
   */
  public void verify() throws CommandException {
    refusal.throwEarliest(team);
  }

  private void shareOut(SequenceSink preview, LongConsumer progress) throws CommandException {
    long small = bytesInFiles() / team.size() / SMALL_FILES_PER_RANK;
    List<Input> whole = new ArrayList<>();
    for (Input input : inputs) {
      if (input.access() != Access.SLICED || input.size() <= small) {
        whole.add(input);
        continue;
      }
      try {
        own.addAll(new Survey(team, preview, progress).slice(input));
      } catch (IOException e) {
        refusal = Refusal.of(input, e);
        break;
      }
    }
    if (refusal.exists()) {
      // An earlier input may be damaged too, and that is the one that a single rank would name.
      own.clear();
      spread(whole);
      read(0, SequenceSink.DISCARD, bytes -> {});
      verify();
    }
    previewedAll = whole.isEmpty();
    spread(whole);
  }

  /** Gives out the largest first, after those that only rank 0 can read. */
  private void spread(List<Input> whole) {
    long[] load = new long[team.size()];
    whole.sort(Comparator.comparing(SequenceFiles::isShared).thenComparingLong(in -> -in.size()));
    for (Input input : whole) {
      int reader = isShared(input) ? indexOfLeast(load) : 0;
      load[reader] += input.access() == Access.STREAM ? bytesInFiles() : input.size();
      if (reader == team.rank()) {
        own.add(new WholeInput(input));
      }
    }
    own.sort(Comparator.comparingInt(piece -> piece.input().index()));
  }

  private long bytesInFiles() {
    return inputs.stream().mapToLong(Input::size).sum();
  }

  private static boolean isShared(Input input) {
    return input.access() == Access.WHOLE || input.access() == Access.SLICED;
  }

  private static int indexOfLeast(long[] values) {
    int least = 0;
    for (int i = 1; i < values.length; i++) {
      least = values[i] < values[least] ? i : least;
    }
    return least;
  }
}
