package io.bcl4j.mpj;

import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.spi.JobContext;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel.MapMode;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * This rank's segment: a sparse file without a name, which no other process maps.
 *
 * <p>That is the one kind of memory that Java can reserve without touching it and without a JVM
 * flag. A page is written through the file before it is used, because a write that finds no room
 * throws, where a store would raise SIGBUS.
 */
final class SegmentFile implements AutoCloseable {
  private static final long MB = 1L << 20;
  private static final long SMALLEST_DEFAULT = 64 * MB;
  private static final long LARGEST_DEFAULT = 1L << 39;
  private static final byte[] ZEROS = new byte[256 << 10];

  private final File folder;

  /** Not a channel, which an interrupt would close. */
  private final RandomAccessFile file;

  private final Arena arena = Arena.ofShared();
  private final MemorySegment memory;

  private SegmentFile(File folder, long bytes) throws IOException {
    this.folder = folder;
    Path path = Files.createTempFile(folder.toPath(), "bcl4j-mpj-", "");
    try {
      file = new RandomAccessFile(path.toFile(), "rw");
    } finally {
      Files.delete(path);
    }
    try {
      memory = file.getChannel().map(MapMode.READ_WRITE, 0, bytes, arena);
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  /** Collective. By default the segment is larger than any rank's file system can fill. */
  static SegmentFile open(JobContext job) {
    File shm = new File("/dev/shm");
    File folder =
        job.setting("BCL_SHM_DIR")
            .map(File::new)
            .orElse(shm.isDirectory() ? shm : new File(System.getProperty("java.io.tmpdir")));
    byte[] mine = ByteBuffer.allocate(Long.BYTES).putLong(folder.getTotalSpace()).array();
    long largest =
        job.allGather(mine).stream()
            .mapToLong(space -> ByteBuffer.wrap(space).getLong())
            .max()
            .orElseThrow();
    long fallback = Math.clamp(2 * largest, SMALLEST_DEFAULT, LARGEST_DEFAULT) / MB * MB;
    try {
      return new SegmentFile(folder, job.segmentSize().orElse(fallback));
    } catch (IOException e) {
      throw new UncheckedIOException(
          "cannot map its segment in %s (%s). Set BCL_SHM_DIR to a folder that it can write to or, if address space or file size is limited, BCL_SEGMENT_SIZE."
              .formatted(folder, e),
          e);
    }
  }

  MemorySegment memory() {
    return memory;
  }

  /** Backs a range above all that is in use, or else gives back what it took of it. */
  synchronized void commit(long offset, long bytes) {
    if (bytes > folder.getUsableSpace() || !tryToFill(offset, bytes)) {
      throw new OutOfGlobalMemoryException(
          "%s has %d MB free.%nGive Docker a larger --shm-size, or set BCL_SHM_DIR to a larger file system."
              .formatted(folder, folder.getUsableSpace() / MB));
    }
  }

  private boolean tryToFill(long offset, long bytes) {
    try {
      file.seek(offset);
      for (long left = bytes; left > 0; left -= ZEROS.length) {
        file.write(ZEROS, 0, (int) Math.min(left, ZEROS.length));
      }
      return true;
    } catch (IOException noRoom) {
      cutAt(offset);
      return false;
    }
  }

  private void cutAt(long offset) {
    try {
      file.setLength(offset);
      file.setLength(memory.byteSize());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A thread that still uses the memory gets an IllegalStateException. */
  @Override
  public void close() {
    arena.close();
    try {
      file.close();
    } catch (IOException ignored) {
      // Nothing in it is wanted any more.
    }
  }
}
