package io.bcl4j.containers.checkpoint;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.bcl4j.core.Team;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The files of a job's generations.
 *
 * <pre>
 *   current.bcl      a checkpoint with the program's record. Its first number names a generation, and
 *                    replacing it publishes that one
 *   generation-N/    a checkpoint NAME.bcl for each container
 *   saving.lock      empty. It marks the folder as one of generations, and is locked during a save
 * </pre>
 */
public record GenerationFolder(Team team, Path folder) {
  private static final Pattern GENERATION = Pattern.compile("generation-[1-9][0-9]*");

  public Path current() {
    return folder.resolve("current.bcl");
  }

  public Path generation(long number) {
    return folder.resolve("generation-" + number);
  }

  private Path lockFile() {
    return folder.resolve("saving.lock");
  }

  /** Collective. Returns the number of the current generation, or 0 if there is none. */
  public long currentNumber() {
    long[] number = {0};
    onRankZero("load", () -> number[0] = readNumber());
    return team.broadcast(0, number[0]);
  }

  private long readNumber() throws IOException {
    if (Files.notExists(current())) {
      long killedFirstSave = Files.exists(lockFile()) ? 1 : 0;
      if (Files.isDirectory(folder) && !allBut(killedFirstSave).isEmpty()) {
        throw new IOException(
            "it is missing, though generations lie beside it. To start anew, remove those too.");
      }
      return 0;
    }
    try (CheckpointFile file = CheckpointFile.open(current())) {
      List<Long> numbers = file.description.parameters();
      CheckpointFile.require(
          file.description.kind() == Description.Kind.ITEMS && numbers.getFirst() > 0,
          "its description");
      return numbers.getFirst();
    }
  }

  /**
   * Collective. Makes an empty folder for the next generation, has it written and published under
   * its number, and removes the one before.
   *
   * @param expected the current number, as far as the caller knows it
   */
  public void replace(OptionalLong expected, LongConsumer write) {
    List<FileChannel> lock = new ArrayList<>();
    try {
      onRankZero(
          "save",
          () -> {
            long _ = readNumber(); // Refuses a foreign folder before marking it.
            Files.createDirectories(folder);
            lock.add(FileChannel.open(lockFile(), CREATE, WRITE));
            if (isLockedByAnother(lock.getFirst())) {
              throw new IOException("another job or team is saving to this folder.");
            }
            long current = readNumber();
            if (current != expected.orElse(current)) {
              throw new IOException(
                  "another job has saved to this folder meanwhile. Start again from its generation, or use another folder.");
            }
            removeAllBut(current);
            Draft.syncFolderOf(Files.createDirectory(generation(current + 1)));
          });
      long number = currentNumber() + 1;
      write.accept(number);
      removeReplaced(number);
    } finally {
      lock.forEach(GenerationFolder::unlock);
    }
  }

  private static boolean isLockedByAnother(FileChannel file) {
    try {
      return file.tryLock() == null;
    } catch (OverlappingFileLockException inThisProcess) {
      return true;
    } catch (IOException noLocks) {
      return false; // Some cluster file systems are mounted without them.
    }
  }

  private static void unlock(FileChannel file) {
    try {
      file.close();
    } catch (IOException _) {
      // Nothing was written to it.
    }
  }

  /** Collective. Refuses a generation that lacks a file, and syncs those of a user's own. */
  public void require(Collection<Path> files) {
    onRankZero(
        "save",
        () -> {
          for (Path file : files) {
            if (!Files.exists(file)) {
              throw new IOException("nothing has been saved to " + file + ".");
            }
            Draft.sync(file);
            Draft.syncFolderOf(file);
          }
        });
  }

  private void removeReplaced(long current) {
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
                      && Files.isDirectory(path)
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
