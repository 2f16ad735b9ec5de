package io.bcl4j.chronicle;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import org.jspecify.annotations.Nullable;

/** Runs steps on rank 0 alone, and lets all ranks share their outcome. */
record RankZero(Team team, String task) {
  interface Step {
    void run() throws IOException;
  }

  private enum Kind {
    DONE,
    FILE,
    ARGUMENT,
    OTHER
  }

  /** Collective. Returns after the step, or throws on all ranks; on rank 0, with the cause. */
  void run(Step step) {
    Throwable failure = team.rank() == 0 ? attempt(step) : null;
    Kind kind = team.broadcast(0, Codecs.of(Kind.class), kindOf(failure));
    if (kind == Kind.DONE) {
      return;
    }
    String reason = team.broadcast(0, Codecs.STRING, failure == null ? null : describe(failure));
    String message = "rank 0 cannot " + task + ": " + reason;
    throw switch (kind) {
      case FILE ->
          new UncheckedIOException(
              message, failure instanceof IOException cause ? cause : new IOException(reason));
      case ARGUMENT -> new IllegalArgumentException(message, failure);
      default -> new IllegalStateException(message, failure);
    };
  }

  private static @Nullable Throwable attempt(Step step) {
    boolean interrupted = Thread.interrupted(); // It would close the step's files.
    try {
      step.run();
      return null;
    } catch (JobFailedException e) {
      throw e;
    } catch (Exception | Error e) { // Chronicle Map throws errors, and undeclared exceptions.
      return e;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static Kind kindOf(@Nullable Throwable failure) {
    return switch (failure) {
      case null -> Kind.DONE;
      case IOException _ -> Kind.FILE;
      case IllegalArgumentException _ -> Kind.ARGUMENT;
      default -> Kind.OTHER;
    };
  }

  /** Keeps the class's name where the message alone, such as a bare path, says too little. */
  private static String describe(Throwable failure) {
    String message = failure.getMessage();
    if (message == null || failure instanceof FileSystemException || failure instanceof Error) {
      return failure + (failure.getCause() == null ? "" : ", caused by " + failure.getCause());
    }
    return message;
  }
}
