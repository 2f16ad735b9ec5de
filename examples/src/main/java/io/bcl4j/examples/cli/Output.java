package io.bcl4j.examples.cli;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * The result of a command. All ranks format text at once, and rank 0 writes it: the ranks may not
 * share a disk, and their standard outputs could mix.
 *
 * <p>Text travels in rounds, in which each rank hands over one block. A rank joins a round when its
 * block is full, and once it has finished it joins with empty hands until all have. So between the
 * first {@link #write} and {@link #flush} or {@link #commit}, a rank must not wait for the others
 * in any other way.
 */
public final class Output implements AutoCloseable {
  /** The name that stands for standard output. */
  public static final String STANDARD = "-";

  /** What a shell reports for a command whose reader has left, as in {@code | head}. */
  private static final int BROKEN_PIPE = 141;

  private static final int BLOCK_BYTES = 1 << 18;

  private final Team team;
  private final String name;
  private Destination destination = Destination.standardOutput();
  private byte[] block = new byte[BLOCK_BYTES];
  private int used;
  private String failure = "";
  private boolean failed;

  private Output(Team team, String name) {
    this.team = team;
    this.name = name;
  }

  /**
   * Collective. Makes sure that the named file can be written, and is none of the {@code inputs}.
   */
  public static Output open(Team team, String name, List<String> inputs) throws CommandException {
    Output output = new Output(team, name);
    if (!name.equals(STANDARD)) {
      output.onRankZero(() -> output.destination = Destination.file(name, inputs));
    }
    output.throwFailure(CommandException.REFUSED);
    return output;
  }

  /** Adds the first {@code length} bytes of {@code text}, which stay together in the result. */
  public void write(byte[] text, int length) {
    if (length > block.length - used) {
      joinRound(true);
      block = length > block.length ? new byte[length] : block;
    }
    System.arraycopy(text, 0, block, used, length);
    used += length;
  }

  /** Collective. Writes all text so far. Afterwards the ranks may wait for each other again. */
  public void flush() {
    boolean anyRankHasMore = true;
    while (anyRankHasMore) {
      anyRankHasMore = joinRound(false);
    }
  }

  /** Collective. Writes the rest, and lets a file appear under its name. */
  public void commit() throws CommandException {
    flush();
    onRankZero(destination::commit);
    throwFailure(CommandException.FAILED);
  }

  /** Removes a file that was not committed. */
  @Override
  public void close() {
    try {
      destination.discard();
    } catch (IOException e) {
      System.err.println("cannot remove the draft of " + name + ": " + Causes.of(e));
    }
  }

  /** Returns whether there will be another round. */
  private boolean joinRound(boolean hasMore) {
    if (failed) {
      used = 0;
      return false;
    }
    for (byte[] text : team.gather(0, Codecs.BYTES, Arrays.copyOf(block, used))) {
      onRankZero(() -> destination.write(text));
    }
    used = 0;
    long[] any = team.allReduce(new long[] {hasMore ? 1 : 0, failure.length()}, Math::max);
    failed = any[1] > 0;
    return any[0] > 0;
  }

  private interface Step {
    void run() throws IOException;
  }

  private void onRankZero(Step step) {
    try {
      if (team.rank() == 0 && failure.isEmpty()) {
        step.run();
      }
    } catch (IOException e) {
      failure = Causes.of(e);
    }
  }

  private void throwFailure(int exitCode) throws CommandException {
    String cause = team.broadcast(0, Codecs.STRING, failure);
    if (cause.equals("Broken pipe")) {
      throw new CommandException(BROKEN_PIPE, "");
    }
    if (!cause.isEmpty()) {
      String target = name.equals(STANDARD) ? "standard output" : name;
      throw new CommandException(
          exitCode, "cannot write " + (target.isEmpty() ? "''" : target) + ": " + cause);
    }
  }
}
