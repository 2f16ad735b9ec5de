package io.bcl4j.core.rendezvous;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;

/**
 * The private file in which rank 0 tells the ranks of mpirun or srun where it listens: the secret
 * on the first line, and one address on each further line. It exists until all have connected.
 *
 * <p>A killed job may leave its file behind under the name of a later job. Nobody answers to its
 * secret, so ranks read the file anew for each attempt, until rank 0 has replaced it.
 */
final class AddressFile {
  private static final String PREFIX = "bcl4j-job-";
  private static final Duration ABANDONED = Duration.ofDays(1);

  private final Path folder;
  private final Path file;

  AddressFile(Path folder, String jobKey) {
    byte[] hash = Secret.sha256().digest(jobKey.getBytes(UTF_8));
    this.folder = folder;
    this.file = folder.resolve(PREFIX + HexFormat.of().formatHex(hash, 0, 12));
  }

  Path path() {
    return file;
  }

  void write(HubAddress hub) throws IOException {
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(
          folder,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }
    deleteAbandoned();
    Path draft = Files.createTempFile(folder, PREFIX, ".new"); // Only its owner can read it.
    try {
      Files.writeString(draft, hub.toText());
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  @SuppressWarnings("StreamResourceLeak") // The listing is closed where it is opened.
  HubAddress read() throws IOException {
    try {
      Files.newDirectoryStream(folder).close(); // Makes NFS forget that the file was missing.
      checkPrivate();
      return HubAddress.fromText(file.toString(), Files.readString(file));
    } catch (NoSuchFileException e) {
      throw new IOException(
          "%s has not appeared. If not all hosts share that folder, set %s to one that they do"
              .formatted(file, JobEnvironment.FOLDER),
          e);
    } catch (IllegalArgumentException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** A file that only its owner may read is ours if we can read it, unless we are root. */
  private void checkPrivate() throws IOException {
    PosixFileAttributes found =
        Files.readAttributes(file, PosixFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    boolean foreign =
        "root".equals(System.getProperty("user.name")) && !found.owner().getName().equals("root");
    if (foreign || !PosixFilePermissions.toString(found.permissions()).endsWith("------")) {
      throw new IOException(
          "%s is not private to this user. Set %s to a folder that keeps owners and permissions"
              .formatted(file, JobEnvironment.FOLDER));
    }
  }

  void delete() {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      // It is useless once this process ends, and a later job removes it.
    }
  }

  private void deleteAbandoned() {
    Instant limit = Instant.now().minus(ABANDONED);
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, PREFIX + "*")) {
      for (Path old : files) {
        if (Files.getLastModifiedTime(old).toInstant().isBefore(limit)) {
          Files.delete(old);
        }
      }
    } catch (IOException e) {
      // It is another user's, or another job was quicker. Neither stops this job.
    }
  }
}
