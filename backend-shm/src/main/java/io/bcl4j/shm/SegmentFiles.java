package io.bcl4j.shm;

import io.bcl4j.core.internal.JvmIdentity;
import io.bcl4j.core.segment.SegmentFile;
import io.bcl4j.core.segment.SegmentFolder;
import io.bcl4j.core.spi.JobContext;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The files behind the segments, one for each rank, all mapped by every rank.
 *
 * <p>The files have names only from the moment that all ranks have arrived until all have opened
 * them; in that time any rank that survives removes them all.
 */
final class SegmentFiles implements AutoCloseable {
  private static final long MB = 1L << 20;

  /** What one process maps at most for one job: a sixteenth of the usual 47 bits. */
  private static final long ADDRESS_SPACE = 1L << 43;

  private static final Map<String, SegmentFiles> OFFERED = new ConcurrentHashMap<>();

  private final AtomicInteger users = new AtomicInteger(1);
  private final SegmentFolder folder;
  private final Arena arena = Arena.ofShared();
  private final List<SegmentFile> files = new ArrayList<>();

  private SegmentFiles(SegmentFolder folder) {
    this.folder = folder;
  }

  /** Collective. Ranks that are all threads of this JVM share one set of mappings. */
  static SegmentFiles open(JobContext job) {
    SegmentFiles opened = new SegmentFiles(SegmentFolder.of(job));
    try {
      List<ByteBuffer> all = opened.introduce(job);
      long size = all.stream().mapToLong(theirs -> theirs.getLong(Long.BYTES)).min().orElseThrow();
      size = job.segmentSize().orElse(Math.min(size, ADDRESS_SPACE / job.size()) / MB * MB);
      if (all.stream().allMatch(theirs -> theirs.getLong(0) == JvmIdentity.NUMBER)) {
        return opened.share(job, size);
      }
      opened.mapAll(job, size);
      return opened;
    } catch (IOException e) {
      opened.unmap();
      throw opened.folder.cannotMap(e);
    } catch (RuntimeException e) {
      opened.unmap();
      throw e;
    }
  }

  /** Returns each rank's JVM, and the size beyond which the file system would be full anyway. */
  private List<ByteBuffer> introduce(JobContext job) {
    byte[] mine =
        ByteBuffer.allocate(2 * Long.BYTES)
            .putLong(JvmIdentity.NUMBER)
            .putLong(folder.largestUsefulSegment())
            .array();
    return job.allGather(mine).stream().map(ByteBuffer::wrap).toList();
  }

  private SegmentFiles share(JobContext job, long bytes) throws IOException {
    try {
      for (int rank = 0; rank < job.size() && job.rank() == 0; rank++) {
        Path path = folder.createFile(job, rank);
        try {
          files.add(new SegmentFile(job, folder, path, bytes, arena));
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

  private void mapAll(JobContext job, long bytes) throws IOException {
    try {
      folder.createFile(job, job.rank());
      job.allGather(new byte[0]);
      for (int rank = 0; rank < job.size(); rank++) {
        Path path = folder.file(job, rank);
        if (!Files.exists(path)) {
          job.pause(0); // A rank that failed has removed it: report that failure.
          throw new IOException("rank " + rank + " has made its file somewhere else");
        }
        files.add(new SegmentFile(job, folder, path, bytes, arena));
      }
      job.allGather(new byte[0]);
    } finally {
      folder.removeFiles(job);
    }
  }

  MemorySegment[] segments() {
    return files.stream().map(SegmentFile::memory).toArray(MemorySegment[]::new);
  }

  SegmentFile of(int rank) {
    return files.get(rank);
  }

  @Override
  public void close() {
    if (users.decrementAndGet() == 0) {
      unmap();
    }
  }

  private void unmap() {
    arena.close();
    files.forEach(SegmentFile::close);
  }
}
