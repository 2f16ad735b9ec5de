package io.bcl4j.containers.checkpoint;

import io.bcl4j.core.Team;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The files of a job's generations.
 *
 * <pre>
 *   current.bcl      a checkpoint with the program's record. Its first number names a generation, and
 *                    replacing it publishes that one
 *   generation-N/    a checkpoint NAME.bcl for each container
 * </pre>
 */
public record GenerationFolder(Team team, Path folder) {
  private static final Pattern GENERATION = Pattern.compile("generation-[0-9]+");

  public Path current() {
    return folder.resolve("current.bcl");
  }

  public Path generation(long number) {
    return folder.resolve("generation-" + number);
  }

  /** Collective. Returns the number of the current generation, or 0 if there is none. */
  public long currentNumber() {
    long[] number = {0};
    onRankZero(
        "load",
        () -> {
          if (!Files.notExists(current())) {
            try (CheckpointFile file = CheckpointFile.open(current())) {
              List<Long> numbers = file.description.parameters();
              CheckpointFile.require(
                  file.description.kind() == Description.Kind.ITEMS && numbers.getFirst() > 0,
                  "its description");
              number[0] = numbers.getFirst();
            }
          } else if (Files.isDirectory(folder)
              && !allBut(1).isEmpty()) { // A first save may have been killed.
            throw new IOException(
                "it is missing, though generations lie beside it. To start anew, remove those too.");
          }
        });
    return team.broadcast(0, number[0]);
  }

  /** Collective. Makes an empty folder for the next generation, and returns its number. */
  public long begin() {
    long current = currentNumber();
    onRankZero(
        "save",
        () -> {
          Files.createDirectories(folder);
          removeAllBut(current);
          Draft.syncFolderOf(Files.createDirectory(generation(current + 1)));
        });
    return current + 1;
  }

  /** Collective. Refuses a generation that lacks a file. */
  public void require(Collection<Path> files) {
    onRankZero(
        "save",
        () -> {
          for (Path file : files) {
            if (!Files.exists(file)) {
              throw new IOException("nothing has been saved to " + file + ".");
            }
          }
        });
  }

  /** Collective. Removes the generations that a new one has replaced. */
  public void end(long current) {
    onRankZero(
        "save",
        () -> {
          try {
            removeAllBut(current);
          } catch (IOException | UncheckedIOException _) {
            // The new one is whole. The next save tries again, and then says what is wrong.
          }
        });
  }

  private List<Path> allBut(long kept) throws IOException {
    try (Stream<Path> all = Files.list(folder)) {
      return all.filter(
              path ->
                  GENERATION.matcher(String.valueOf(path.getFileName())).matches()
                      && !path.equals(generation(kept)))
          .toList();
    }
  }

  private void removeAllBut(long kept) throws IOException {
    for (Path old : allBut(kept)) {
      try (Stream<Path> files = Files.walk(old)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }

  private void onRankZero(String verb, Failures.Step step) {
    Failures.together(team, verb, current(), team.rank() == 0 ? step : () -> {});
  }
}
