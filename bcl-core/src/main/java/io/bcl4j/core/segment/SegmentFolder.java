package io.bcl4j.core.segment;

import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.internal.Addresses;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Where the files of segments go.
 *
 * @param path the folder
 */
public record SegmentFolder(Path path) {
  /** The setting that names the folder. */
  public static final String SETTING = "BCL_SHM_DIR";

  /** What to do if it is too small. */
  public static final String MORE_ROOM =
      "Give Docker a larger --shm-size, or set BCL_SHM_DIR to a larger file system.";

  private static final long MB = 1L << 20;

  /** Returns the folder that the user has chosen, or else the usual one. */
  public static SegmentFolder of(Optional<String> chosen) {
    Path usual = Path.of("/dev/shm");
    return new SegmentFolder(
        chosen
            .map(Path::of)
            .orElse(
                Files.isDirectory(usual) ? usual : Path.of(System.getProperty("java.io.tmpdir"))));
  }

  /**
   * Returns a size of segment, in whole megabytes, beyond which the folder would be full anyway.
   */
  public long amplestSegment() {
    return Math.clamp(2 * path.toFile().getTotalSpace(), 64 * MB, Addresses.LARGEST_SEGMENT)
        / MB
        * MB;
  }

  /** Returns the bytes that are free. */
  public long free() {
    return path.toFile().getUsableSpace();
  }

  /** Returns the exception for a file that could not be made or mapped here. */
  public UncheckedIOException cannotMap(IOException cause) {
    return new UncheckedIOException(
        "cannot map shared memory in %s (%s). Set BCL_SHM_DIR to a folder that all ranks can write to or, if address space or file size is limited, BCL_SEGMENT_SIZE."
            .formatted(path, cause),
        cause);
  }

  OutOfGlobalMemoryException full() {
    return new OutOfGlobalMemoryException(
        "%s has %d MB free.%n%s".formatted(path, free() / MB, MORE_ROOM));
  }
}
