package io.bcl4j.core.segment;

import io.bcl4j.core.spi.JobContext;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * This rank's segment: a file without a name, which no other process maps.
 *
 * @param file the segment
 * @param arena what keeps it mapped
 */
public record PrivateSegment(SegmentFile file, Arena arena) implements AutoCloseable {
  /** Collective. By default the segment is larger than any rank's file system can fill. */
  public static PrivateSegment open(JobContext job) {
    SegmentFolder folder = SegmentFolder.of(job);
    byte[] mine = ByteBuffer.allocate(Long.BYTES).putLong(folder.largestUsefulSegment()).array();
    long amplest =
        job.allGather(mine).stream()
            .mapToLong(theirs -> ByteBuffer.wrap(theirs).getLong())
            .max()
            .orElseThrow();
    long bytes = job.segmentSize().orElse(amplest);
    PrivateSegment segment = map(job, folder, bytes);
    try {
      job.allGather(new byte[0]); // A rank that is killed while its file has a name fails this.
      return segment;
    } catch (RuntimeException e) {
      folder.removeFiles(job);
      segment.close();
      throw e;
    }
  }

  private static PrivateSegment map(JobContext job, SegmentFolder folder, long bytes) {
    try {
      Path path = folder.createFile(job, job.rank());
      try {
        Arena arena = Arena.ofShared();
        return new PrivateSegment(new SegmentFile(job, folder, path, bytes, arena), arena);
      } finally {
        Files.deleteIfExists(path);
      }
    } catch (IOException e) {
      throw folder.cannotMap(e);
    }
  }

  /** A thread that still uses the memory gets an IllegalStateException. */
  @Override
  public void close() {
    arena.close();
    file.close();
  }
}
