package io.bcl4j.containers.support;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes the members of a team go on together or throw together. */
public final class Agreement {
  private static final String NO_ROOM = "M";
  private static final String FILE = "F";
  private static final String ARGUMENT = "A";
  private static final String OTHER = "E";

  private Agreement() {}

  /**
   * Collective. Throws {@link IllegalArgumentException} on all unless all describe the same call.
   */
  public static void same(RankTeam team, String call) {
    String first = team.broadcast(0, Codecs.STRING, call);
    String problem =
        team.firstProblem(
            first.equals(call)
                ? ""
                : "all ranks must pass the same arguments, but rank 0 asks for %s and rank %d for %s"
                    .formatted(first, team.rank(), call));
    if (!problem.isEmpty()) {
      throw new IllegalArgumentException(problem);
    }
  }

  /**
   * Collective. Runs work that throws on all members or on none, and then a barrier. If the work
   * threw and the job lives, {@code undo} follows that barrier.
   */
  public static void undoingOnRefusal(RankTeam team, Runnable work, Runnable undo) {
    try {
      work.run();
    } catch (JobFailedException e) {
      throw e;
    } catch (RuntimeException e) {
      team.barrier();
      undo.run();
      throw e;
    }
    team.barrier();
  }

  /**
   * Collective. Runs this rank's part of some work, and throws on all if a part has thrown: as
   * {@link #throwIfAny(RankTeam, String, Throwable)} does, but an {@link UncheckedIOException} or
   * {@link IllegalArgumentException} keeps its type too.
   */
  public static void together(RankTeam team, String doing, Runnable part) {
    Throwable thrown = null;
    try {
      part.run();
    } catch (JobFailedException e) {
      throw e;
    } catch (RuntimeException e) {
      thrown = e;
    }
    String first =
        team.firstProblem(
            switch (thrown) {
              case UncheckedIOException e -> FILE + e.getMessage();
              case IllegalArgumentException e -> ARGUMENT + e.getMessage();
              case null, default -> describe(team, doing, thrown);
            });
    throwIfAny(first, thrown);
  }

  /**
   * Collective. If a member passes an exception, all throw: {@link OutOfGlobalMemoryException} if
   * it was one, or else {@link IllegalStateException}.
   */
  public static void throwIfAny(RankTeam team, String doing, @Nullable Throwable thrown) {
    throwIfAny(team.firstProblem(describe(team, doing, thrown)), thrown);
  }

  private static void throwIfAny(String first, @Nullable Throwable thrown) {
    if (first.isEmpty()) {
      return;
    }
    String message = first.substring(1);
    throw switch (first.substring(0, 1)) {
      case NO_ROOM -> new OutOfGlobalMemoryException(message);
      case ARGUMENT -> new IllegalArgumentException(message, thrown);
      case FILE ->
          new UncheckedIOException(
              message,
              thrown instanceof UncheckedIOException own
                  ? Objects.requireNonNull(own.getCause())
                  : new IOException(message));
      default -> new IllegalStateException(message, thrown);
    };
  }

  private static String describe(RankTeam team, String doing, @Nullable Throwable thrown) {
    return switch (thrown) {
      case null -> "";
      case OutOfGlobalMemoryException e -> NO_ROOM + e.getMessage();
      default -> OTHER + "rank " + team.rank() + " failed in " + doing + ": " + thrown;
    };
  }
}
