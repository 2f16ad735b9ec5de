package io.bcl4j.faults;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** What a rank has lived through. It is a file, since a dead launcher passes on no output. */
record Journal(Path file) {
  enum Event {
    /** It calls {@code Bcl.init()}. */
    JOINING,
    JOINED,
    /** It throws or exits, as it was told. */
    STRUCK,
    /** A JobFailedException has reached {@code main}: its rank, and its message. */
    FAILED,
    /** An IllegalStateException has, as on all ranks when an exchange's handler throws. */
    HANDLER_THREW,
    /** The job has ended well. */
    FINISHED
  }

  /** Its time is that of {@link System#nanoTime}, which all processes of a Linux host share. */
  record Entry(long nanos, String text) {}

  static Journal of(Path folder, int rank) {
    return new Journal(folder.resolve("rank-" + rank + ".log"));
  }

  void write(Event event, String text) {
    String line = event + " " + System.nanoTime() + " " + text.replace('\n', ' ') + "\n";
    try {
      Files.writeString(file, line, CREATE, APPEND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  boolean has(Event event) {
    return find(event).isPresent();
  }

  Optional<Entry> find(Event event) {
    try {
      return (Files.exists(file) ? Files.readString(file) : "")
          .lines()
          .map(line -> line.split(" ", 3))
          .filter(fields -> fields.length == 3 && fields[0].equals(event.name()))
          .map(fields -> new Entry(Long.parseLong(fields[1]), fields[2]))
          .findFirst();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
