package io.bcl4j.ucx;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The size of every rank's segment, unless the user has chosen one. */
final class SegmentSize {
  private static final long MB = 1L << 20;
  private static final long SMALLEST = 16 * MB;
  private static final long LARGEST = 1L << 39;

  /** Pinning takes about a second for each few gigabytes, at every start. */
  private static final long LARGEST_FILLED = 4L << 30;

  private SegmentSize() {}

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
