package io.bcl4j.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.Team;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;

/**
 * The inputs of a job, shared out among its ranks. Their content tells how they are stored: plain,
 * or as gzip, bgzip, bzip2, xz or Zstandard, and in UTF-8, UTF-16 or UTF-32. Parsers get UTF-8.
 *
 * <p>All ranks read slices of a large plain or bgzip file. Each other file is read by one rank, and
 * pipes, standard input and files that not all ranks see by rank 0. That rank unpacks it and hands
 * out blocks, which any rank may parse. Pipes are read at the same time.
 */
public final class InputFiles {
  /** A file is sliced if it is more than one in so many of what each rank has to read. */
  private static final int SMALL_FILES_PER_RANK = 8;

  final Team team;
  final Format format;
  final Charset charset;
  final List<Input> inputs;
  final EarliestError refusal = new EarliestError();

  /** What this rank reads and parses. */
  final List<Slice> slices = new ArrayList<>();

  /** What this rank reads and hands out. */
  final List<Input> streamed = new ArrayList<>();

  boolean anyRankStreams;

  private InputFiles(Team team, Format format, Charset charset, List<Input> inputs) {
    this.charset = charset;
    this.team = team;
    this.format = format;
    this.inputs = inputs;
  }

  /**
   * Collective. Shares out the inputs with these names, where {@code -} is standard input. It reads
   * the files that it slices once, to check them and to find the position at each slice.
   *
   * @param label is shown with a progress bar if {@code bcl} runs on a terminal; none if it is
   *     empty
   * @throws IOException on all ranks, if an input is missing or already known to be damaged. The
   *     message names it
   */
  public static InputFiles open(Team team, List<String> names, Format format, String label)
      throws IOException {
    return open(team, names, format, label, UTF_8);
  }

  /** Text in another charset than UTF-8 is converted by the rank that reads it. */
  static InputFiles open(
      Team team, List<String> names, Format format, String label, Charset charset)
      throws IOException {
    Objects.requireNonNull(format, "format");
    List<Input> inputs = Input.findAll(team, names);
    InputFiles files =
        new InputFiles(
            team,
            format,
            charset,
            charset.equals(UTF_8) ? inputs : inputs.stream().map(Input::unsliced).toList());
    try (Progress progress = Progress.start(team, label, OptionalLong.empty())) {
      files.shareOut(new Slicer(team, format, progress::advance));
    }
    return files;
  }

  /** Returns the size of all inputs as they are stored, unless one is a pipe or standard input. */
  public OptionalLong size() {
    for (Input input : inputs) {
      if (input.access() == Input.Access.STREAM) {
        return OptionalLong.empty();
      }
    }
    return OptionalLong.of(bytesInFiles());
  }

  /**
   * Collective. Gives this rank's share of the blocks to a parser. After its start it waits for no
   * other rank's program. It skips what follows damage but does not throw, so that the caller can
   * reach its next collective: call {@link #verify} before using the result. Files can be read
   * again, though the shares may differ; pipes cannot.
   *
   * @param label as for {@link #open}
   */
  public void read(String label, Parser parser) {
    Objects.requireNonNull(parser, "parser");
    try (InputReading pass = start(label)) {
      for (boolean more = true; more; ) {
        more = pass.parseNext(parser);
      }
    }
  }

  InputReading start(String label) {
    return new InputReading(this, Progress.start(team, label, size()));
  }

  /**
   * Collective. Confirms that all was read.
   *
   * @throws IOException on all ranks, for the first damage in the first damaged input
   */
  public void verify() throws IOException {
    refusal.throwEarliest(team);
  }

  private void shareOut(Slicer slicer) throws IOException {
    long small =
        team.size() == 1 ? Long.MAX_VALUE : bytesInFiles() / team.size() / SMALL_FILES_PER_RANK;
    List<Input> whole = new ArrayList<>();
    for (Input input : inputs) {
      boolean plain = input.access() == Input.Access.PLAIN;
      // After damage, later pipes are still opened, since their writer may feed earlier ones too.
      if (refusal.exists()
          || input.size() <= small
          || !(plain || input.access() == Input.Access.BGZIP)) {
        whole.add(input);
        continue;
      }
      try {
        slices.addAll(slicer.slice(input));
      } catch (IOException e) {
        if (plain) {
          refusal.note(input, 0, e);
        } else {
          whole.add(input); // It may be other gzip data, and else one reader finds the true place.
        }
      }
    }
    if (refusal.exists()) {
      // An earlier input may be damaged too, and that is the one that a single rank would name.
      slices.clear();
      spread(whole);
      read("", format);
      verify();
    }
    spread(whole);
  }

  /** Gives out the largest first, after those that only rank 0 can read. */
  private void spread(List<Input> whole) {
    long[] load = new long[team.size()];
    whole.sort(Comparator.comparing(InputFiles::isShared).thenComparingLong(in -> -in.size()));
    for (Input input : whole) {
      int reader = isShared(input) ? indexOfLeast(load) : 0;
      load[reader] += input.access() == Input.Access.STREAM ? bytesInFiles() : input.size();
      boolean plain = input.access() == Input.Access.PLAIN;
      anyRankStreams |= !plain;
      if (reader == team.rank() && plain) {
        slices.add(Slice.of(input, 0, 1));
      } else if (reader == team.rank()) {
        streamed.add(input);
      }
    }
    slices.sort(Comparator.comparingInt(slice -> slice.input().index()));
    streamed.sort(Comparator.comparingInt(Input::index));
  }

  private long bytesInFiles() {
    return inputs.stream().mapToLong(Input::size).sum();
  }

  private static boolean isShared(Input input) {
    return input.access() != Input.Access.STREAM && input.access() != Input.Access.RANK_ZERO;
  }

  private static int indexOfLeast(long[] values) {
    int least = 0;
    for (int i = 1; i < values.length; i++) {
      least = values[i] < values[least] ? i : least;
    }
    return least;
  }
}
