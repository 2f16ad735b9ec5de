package io.bcl4j.ucx;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The size of every rank's segment. */
final class SegmentSize {
  private static final long MB = 1L << 20;
  private static final long SMALLEST = 16 * MB;
  private static final long LARGEST = 1L << 39;

  /** Pinning takes about a second for each few gigabytes, at every start. */
  private static final long LARGEST_FILLED = 4L << 30;

  private SegmentSize() {}

  /**
   * Returns the size that the user asked for. It is checked here because UCX, refused by the
   * kernel, would go on to fill {@code /dev/shm} with it.
   */
  static long checked(long bytes, Profile own) {
    if (bytes > own.memory()) {
      throw new IllegalArgumentException(
          "BCL_SEGMENT_SIZE is %d MB, but its host or container has %d MB of memory. Set it to less."
              .formatted(bytes / MB, own.memory() / MB));
    }
    return bytes;
  }

  /**
   * The ranks of a host get three quarters of its memory if pages are taken as they are used, and
   * else one quarter. The poorest rank decides.
   */
  static long standard(List<Profile> ranks) {
    Map<ByteBuffer, Integer> ranksByHost = new HashMap<>();
    ranks.forEach(rank -> ranksByHost.merge(rank.host(), 1, Integer::sum));
    long bytes = LARGEST;
    for (Profile rank : ranks) {
      long quarter = rank.memory() / 4 / ranksByHost.getOrDefault(rank.host(), 1);
      bytes =
          Math.min(bytes, rank.fillsSegment() ? Math.min(quarter, LARGEST_FILLED) : 3 * quarter);
    }
    return Math.max(bytes / MB * MB, SMALLEST);
  }
}
