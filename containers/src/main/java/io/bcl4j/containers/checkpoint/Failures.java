package io.bcl4j.containers.checkpoint;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Makes one rank's trouble with a file every rank's. */
final class Failures {
  interface Step {
    void run() throws IOException;
  }

  private Failures() {}

  /** Collective. {@code verb} is "save" or "load". */
  static void together(Team team, String verb, Path file, Step step) {
    Agreement.together(
        team,
        verb,
        () -> {
          try {
            step.run();
          } catch (IOException e) {
            throw new UncheckedIOException(
                "rank %d cannot %s %s: %s".formatted(team.rank(), verb, file, cause(e)), e);
          }
        });
  }

  private static String cause(IOException e) {
    return switch (e) {
      case NoSuchFileException _ ->
          "there is no such file or folder. All ranks must see the same file system.";
      case AccessDeniedException _ -> "permission is denied.";
      default -> e.getMessage() == null ? e.toString() : e.getMessage();
    };
  }
}
