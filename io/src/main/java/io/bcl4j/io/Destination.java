package io.bcl4j.io;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Where a result goes. A file is written under a draft name and renamed when it is whole, so it
 * holds the old content or the new, and never a part.
 */
final class Destination {
  private static final int MAX_LINKS = 40;

  private final @Nullable Path target;
  private @Nullable Path draft;
  private @Nullable OutputStream stream;

  private Destination(@Nullable Path target) {
    this.target = target;
  }

  static Destination standardOutput() {
    return new Destination(null);
  }

  /** Proves that the file can be written, and leaves no trace of that. */
  static Destination file(String name, List<String> inputs) throws IOException {
    if (name.isEmpty()) {
      throw new IOException("the name is empty");
    }
    Path target = followLinks(pathOf(name));
    if (Files.isDirectory(target) || name.endsWith("/")) {
      throw new IOException("it is a folder");
    }
    try {
      target.getFileSystem().provider().checkAccess(target, AccessMode.WRITE);
    } catch (NoSuchFileException absent) {
      if (!isReplaceable(target)) {
        throw absent;
      }
    }
    for (String input : Files.isRegularFile(target) ? inputs : List.<String>of()) {
      Path read = pathOf(input.equals("-") ? "/dev/stdin" : input);
      if (Files.exists(read) && Files.isSameFile(read, target)) {
        throw new IOException("it is also an input");
      }
    }
    Destination destination = new Destination(target);
    if (isReplaceable(target)) {
      destination.open();
      destination.discard();
    }
    return destination;
  }

  void write(byte[] bytes) throws IOException {
    open().write(bytes);
  }

  void commit() throws IOException {
    OutputStream written = open();
    if (target != null) {
      written.close();
      if (draft != null) {
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      }
    }
  }

  /** Removes what was not committed. */
  void discard() throws IOException {
    try (OutputStream _ = target == null ? null : stream) {
      if (draft != null) {
        Files.deleteIfExists(draft);
      }
    } finally {
      stream = null;
      draft = null;
    }
  }

  private OutputStream open() throws IOException {
    if (stream != null) {
      return stream;
    }
    if (target == null) {
      stream = new FileOutputStream(FileDescriptor.out);
    } else if (isReplaceable(target)) {
      String unique = Long.toHexString(ThreadLocalRandom.current().nextLong());
      draft = target.resolveSibling(".bcl-" + unique + ".part");
      draft.toFile().deleteOnExit();
      stream = Files.newOutputStream(draft, CREATE_NEW, WRITE);
      if (Files.exists(target)) {
        Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
      }
    } else {
      stream = Files.newOutputStream(target, WRITE, APPEND);
    }
    return stream;
  }

  /** Devices, pipes and open descriptors are written in place. */
  private static boolean isReplaceable(Path path) {
    return !isDescriptor(path) && (Files.isRegularFile(path) || !Files.exists(path));
  }

  private static boolean isDescriptor(Path path) {
    return path.startsWith("/dev/fd") || path.startsWith("/proc");
  }

  private static Path followLinks(Path link) throws IOException {
    Path path = link.toAbsolutePath();
    for (int links = 0; Files.isSymbolicLink(path) && !isDescriptor(path); links++) {
      if (links == MAX_LINKS) {
        throw new IOException("its symbolic links form a loop");
      }
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    return path;
  }

  private static Path pathOf(String name) throws IOException {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new IOException(name + " is not a file name in this locale. Try LC_ALL=C.UTF-8", e);
    }
  }
}
