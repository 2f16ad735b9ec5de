package io.bcl4j.shm;

import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.spi.JobContext;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel.MapMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The files behind the segments, one for each rank, all mapped by every rank.
 *
 * <p>A file is sparse and far larger than it will need to be, so nobody has to size it. Touching a
 * page that the file system cannot back would raise SIGBUS, so {@link #commit} first writes to it,
 * which fails cleanly. The files have names only from the moment that all ranks have arrived until
 * all have opened them; in that time any rank that survives removes them all.
 */
final class SegmentFiles implements AutoCloseable {
  static final String FOLDER = "BCL_SHM_DIR";
  static final String MORE_ROOM =
      "Give Docker a larger --shm-size, or set BCL_SHM_DIR to a larger file system.";

  private static final long MB = 1L << 20;
  private static final long LARGEST_SEGMENT = 1L << 39;

  /** What one process maps at most for one job: a sixteenth of the usual 47 bits. */
  private static final long ADDRESS_SPACE = 1L << 43;

  private static final byte[] ZEROS = new byte[256 << 10];

  private final Path folder;
  private final Arena arena = Arena.ofShared();

  /** Not channels: interrupting one thread would close those for all. */
  private final List<RandomAccessFile> files = new ArrayList<>();

  private final List<MemorySegment> segments = new ArrayList<>();

  private SegmentFiles(Path folder) {
    this.folder = folder;
  }

  /** Collective. */
  static SegmentFiles open(JobContext job) {
    SegmentFiles opened = new SegmentFiles(folder(job.setting(FOLDER)));
    try {
      opened.mapAll(job, opened.agreeOnSize(job));
      return opened;
    } catch (IOException e) {
      opened.close();
      throw new UncheckedIOException(
          "cannot map shared memory in %s (%s). Set BCL_SHM_DIR to a folder that all ranks can write to or, if address space or file size is limited, BCL_SEGMENT_SIZE."
              .formatted(opened.folder, e),
          e);
    } catch (RuntimeException e) {
      opened.close();
      throw e;
    }
  }

  static Path folder(Optional<String> chosen) {
    Path usual = Path.of("/dev/shm");
    return chosen
        .map(Path::of)
        .orElse(Files.isDirectory(usual) ? usual : Path.of(System.getProperty("java.io.tmpdir")));
  }

  /** Ranks that are threads of one process share its address space. */
  private long agreeOnSize(JobContext job) {
    long room = Math.max(2 * folder.toFile().getTotalSpace(), 64 * MB);
    byte[] mine =
        ByteBuffer.allocate(2 * Long.BYTES)
            .putLong(ProcessHandle.current().pid())
            .putLong(room)
            .array();
    Map<Long, Integer> ranksByProcess = new HashMap<>();
    long size = LARGEST_SEGMENT;
    for (byte[] theirs : job.allGather(mine)) {
      ByteBuffer in = ByteBuffer.wrap(theirs);
      int sharers = ranksByProcess.merge(in.getLong(), 1, Integer::sum);
      size = Math.min(size, Math.min(in.getLong(), ADDRESS_SPACE / sharers / job.size()));
    }
    return job.segmentSize().orElse(size / MB * MB);
  }

  private void mapAll(JobContext job, long bytes) throws IOException {
    try {
      create(path(job, job.rank()));
      job.allGather(new byte[0]);
      for (int rank = 0; rank < job.size(); rank++) {
        Path path = path(job, rank);
        if (!Files.exists(path)) {
          job.pause(0); // A rank that failed has removed it: report that failure.
          throw new IOException("rank " + rank + " has made its file somewhere else");
        }
        RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw");
        files.add(file);
        segments.add(file.getChannel().map(MapMode.READ_WRITE, 0, bytes, arena));
      }
      job.allGather(new byte[0]);
    } finally {
      for (int rank = 0; rank < job.size(); rank++) {
        boolean _ = path(job, rank).toFile().delete();
      }
    }
  }

  private Path path(JobContext job, int rank) {
    return folder.resolve("bcl4j-" + job.id() + "-" + rank);
  }

  private static void create(Path path) throws IOException {
    if (path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.createFile(
          path, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    } else {
      Files.createFile(path);
    }
  }

  MemorySegment[] segments() {
    return segments.toArray(new MemorySegment[0]);
  }

  /** Backs a range with memory. Nothing above it is in use, so a failure can cut the file there. */
  void commit(int rank, long offset, long bytes) {
    if (bytes > folder.toFile().getUsableSpace()) {
      throw full();
    }
    RandomAccessFile file = files.get(rank);
    synchronized (file) {
      try {
        file.seek(offset);
        for (long done = 0; done < bytes; done += ZEROS.length) {
          file.write(ZEROS, 0, (int) Math.min(ZEROS.length, bytes - done));
        }
      } catch (IOException noRoom) {
        giveBack(file, offset, segments.get(rank).byteSize());
        OutOfGlobalMemoryException full = full();
        full.initCause(noRoom);
        throw full;
      }
    }
  }

  private static void giveBack(RandomAccessFile file, long from, long length) {
    try {
      file.setLength(from);
      file.setLength(length);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private OutOfGlobalMemoryException full() {
    return new OutOfGlobalMemoryException(
        "%s has %d MB free.%n%s"
            .formatted(folder, folder.toFile().getUsableSpace() / MB, MORE_ROOM));
  }

  @Override
  public void close() {
    arena.close();
    for (RandomAccessFile file : files) {
      try {
        file.close();
      } catch (IOException ignored) {
        // The file has no name, and nothing in it is wanted.
      }
    }
  }
}
