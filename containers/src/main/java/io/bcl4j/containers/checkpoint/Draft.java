package io.bcl4j.containers.checkpoint;

import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;

/** The file in which a checkpoint grows, beside the one that it will replace. Rank 0 handles it. */
record Draft(Path file, Path target) {
  private static final String SUFFIX = ".partial";

  /** Also removes the drafts that killed saves of the same checkpoint have left. */
  static Draft create(Path wanted) throws IOException {
    Path target = Files.exists(wanted) ? wanted.toRealPath() : wanted.toAbsolutePath();
    if (Files.exists(target) && !Files.isRegularFile(target)) {
      throw new IOException("a checkpoint is one file, and this is a folder or a device.");
    }
    String name = String.valueOf(target.getFileName());
    Pattern draft =
        Pattern.compile(Pattern.quote(name) + "\\.[0-9a-f]{16}" + Pattern.quote(SUFFIX));
    try (DirectoryStream<Path> stale =
        Files.newDirectoryStream(
            target.resolveSibling("."),
            path -> draft.matcher(String.valueOf(path.getFileName())).matches())) {
      for (Path path : stale) {
        Files.deleteIfExists(path);
      }
    }
    String unique = "%s.%016x%s".formatted(name, ThreadLocalRandom.current().nextLong(), SUFFIX);
    Path file = Files.createFile(target.resolveSibling(unique));
    if (Files.exists(target)
        && file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Set<PosixFilePermission> permissions = Files.getPosixFilePermissions(target);
      permissions.add(PosixFilePermission.OWNER_WRITE);
      Files.setPosixFilePermissions(file, permissions);
    }
    return new Draft(file, target);
  }

  void publish() throws IOException {
    Files.move(file, target, StandardCopyOption.ATOMIC_MOVE);
    syncFolderOf(target);
  }

  static void syncFolderOf(Path target) {
    sync(target.resolveSibling("."));
  }

  /** Syncs a file or a folder, as far as its file system can. */
  static void sync(Path path) {
    boolean interrupted = Thread.interrupted(); // It would close the channel.
    try (FileChannel channel = FileChannel.open(path)) {
      channel.force(true);
    } catch (ClosedByInterruptException _) {
      sync(path);
    } catch (IOException ignored) {
      // Not every file system can sync a folder. After a power cut, one of the two files is whole.
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  void discard() {
    boolean _ = file.toFile().delete();
  }
}
