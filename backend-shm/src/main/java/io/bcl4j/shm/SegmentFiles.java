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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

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

  private static final long THIS_JVM = ThreadLocalRandom.current().nextLong();
  private static final Map<String, SegmentFiles> OFFERED = new ConcurrentHashMap<>();

  private final AtomicInteger users = new AtomicInteger(1);
  private final Path folder;
  private final boolean huge;
  private final Arena arena = Arena.ofShared();

  /** Not channels: interrupting one thread would close those for all. */
  private final List<RandomAccessFile> files = new ArrayList<>();

  private final List<MemorySegment> segments = new ArrayList<>();

  private SegmentFiles(Path folder, boolean huge) {
    this.folder = folder;
    this.huge = huge;
  }

  /** Collective. Ranks that are all threads of this JVM share one set of mappings. */
  static SegmentFiles open(JobContext job) {
    boolean huge =
        HugePages.arePossible() && !job.setting(HugePages.SETTING).orElse("").equals("0");
    SegmentFiles opened = new SegmentFiles(folder(job.setting(FOLDER)), huge);
    try {
      List<ByteBuffer> all = opened.introduce(job);
      long size = all.stream().mapToLong(theirs -> theirs.getLong(Long.BYTES)).min().orElseThrow();
      size = job.segmentSize().orElse(Math.min(size, ADDRESS_SPACE / job.size()) / MB * MB);
      if (all.stream().allMatch(theirs -> theirs.getLong(0) == THIS_JVM)) {
        return opened.share(job, size);
      }
      opened.mapAll(job, size);
      return opened;
    } catch (IOException e) {
      opened.unmap();
      throw new UncheckedIOException(
          "cannot map shared memory in %s (%s). Set BCL_SHM_DIR to a folder that all ranks can write to or, if address space or file size is limited, BCL_SEGMENT_SIZE."
              .formatted(opened.folder, e),
          e);
    } catch (RuntimeException e) {
      opened.unmap();
      throw e;
    }
  }

  static Path folder(Optional<String> chosen) {
    Path usual = Path.of("/dev/shm");
    return chosen
        .map(Path::of)
        .orElse(Files.isDirectory(usual) ? usual : Path.of(System.getProperty("java.io.tmpdir")));
  }

  /** Returns each rank's JVM, and the size beyond which the file system would be full anyway. */
  private List<ByteBuffer> introduce(JobContext job) {
    long room = Math.clamp(2 * folder.toFile().getTotalSpace(), 64 * MB, LARGEST_SEGMENT);
    byte[] mine = ByteBuffer.allocate(2 * Long.BYTES).putLong(THIS_JVM).putLong(room).array();
    return job.allGather(mine).stream().map(ByteBuffer::wrap).toList();
  }

  private SegmentFiles share(JobContext job, long bytes) throws IOException {
    try {
      for (int rank = 0; rank < job.size() && job.rank() == 0; rank++) {
        Path path = path(job, rank);
        create(path);
        try {
          map(path, bytes);
        } finally {
          Files.delete(path);
        }
      }
      if (job.rank() == 0) {
        users.set(job.size());
        OFFERED.put(job.id(), this);
      }
      job.allGather(new byte[0]);
      SegmentFiles shared = OFFERED.getOrDefault(job.id(), this);
      job.allGather(new byte[0]); // Fails if rank 0 has given up meanwhile.
      return shared;
    } finally {
      OFFERED.remove(job.id(), this);
    }
  }

  private void map(Path path, long bytes) throws IOException {
    RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw");
    files.add(file);
    segments.add(
        huge
            ? HugePages.map(file.getChannel(), bytes, arena)
            : file.getChannel().map(MapMode.READ_WRITE, 0, bytes, arena));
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
        map(path, bytes);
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
        long end = offset + bytes;
        long hugeStart = Math.ceilDiv(offset, HugePages.BYTES) * HugePages.BYTES;
        long hugeEnd = end / HugePages.BYTES * HugePages.BYTES;
        if (huge && HugePages.commit(file, segments.get(rank), hugeStart, hugeEnd)) {
          writeZeros(file, offset, hugeStart);
          writeZeros(file, hugeEnd, end);
        } else {
          writeZeros(file, offset, end);
        }
      } catch (IOException noRoom) {
        giveBack(file, offset, segments.get(rank).byteSize());
        OutOfGlobalMemoryException full = full();
        full.initCause(noRoom);
        throw full;
      }
    }
  }

  private static void writeZeros(RandomAccessFile file, long from, long to) throws IOException {
    file.seek(from);
    for (long at = from; at < to; at += ZEROS.length) {
      file.write(ZEROS, 0, (int) Math.min(ZEROS.length, to - at));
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
    if (users.decrementAndGet() == 0) {
      unmap();
    }
  }

  private void unmap() {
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
