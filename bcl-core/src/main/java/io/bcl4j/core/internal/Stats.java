package io.bcl4j.core.internal;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** What {@code --stats} collects on each rank, and the report that rank 0 prints at the end. */
public final class Stats {
  private static final int MOST_MAPS = 20;

  /**
   * One rank's share of a map when it was closed, or the sum of several.
   *
   * @param map names the map, the same on all ranks
   * @param slots the slots of its home buckets
   * @param reads the buckets that looking up each entry once would read
   * @param longest the most buckets in a chain
   * @param fullest the most entries on one rank
   */
  public record Share(
      String map, long entries, long slots, long reads, long longest, long fullest) {
    Share plus(Share other) {
      return new Share(
          map,
          entries + other.entries,
          slots + other.slots,
          reads + other.reads,
          Math.max(longest, other.longest),
          Math.max(fullest, other.fullest));
    }
  }

  private record Sheet(String row, List<Share> shares) {}

  private final Codec<Sheet> codec = Codecs.of(Sheet.class);
  private final MeteredBackend backend;
  private final long start = System.nanoTime();
  private final LongAdder pausedNanos = new LongAdder();
  private final LongAdder collectiveNanos = new LongAdder();
  private final List<Share> shares = new ArrayList<>();

  Stats(MeteredBackend backend) {
    this.backend = backend;
  }

  /** Notes this rank's share of a map. */
  public synchronized void note(Share share) {
    shares.add(share);
  }

  void paused(long nanos) {
    pausedNanos.add(nanos);
  }

  void waitedInCollective(long nanos) {
    collectiveNanos.add(nanos);
  }

  /** Collective, through the rendezvous. */
  void report(Membership job) {
    ByteWriter mine = new ByteWriter();
    mine.write(codec, sheet(job.rank()));
    List<byte[]> all = job.allGather(mine.toByteArray());
    if (job.rank() == 0) {
      System.err.print(
          format(all.stream().map(bytes -> codec.decode(new ByteReader(bytes))).toList()));
    }
  }

  private synchronized Sheet sheet(int rank) {
    String row =
        String.format(
            Locale.ROOT,
            "%6d %,13d %,13d %,13d %,11.1f %,11.1f %9.2f %9.2f %9.2f %13.2f%n",
            rank,
            backend.reads.sum(),
            backend.writes.sum(),
            backend.atomics.sum(),
            backend.bytesRead.sum() / 1e6,
            backend.bytesWritten.sum() / 1e6,
            (System.nanoTime() - start) / 1e9,
            backend.waitedNanos.sum() / 1e9,
            pausedNanos.sum() / 1e9,
            collectiveNanos.sum() / 1e9);
    return new Sheet(row, shares);
  }

  private static String format(List<Sheet> sheets) {
    StringBuilder text = new StringBuilder();
    text.append(
        "%6s %13s %13s %13s %11s %11s %9s %9s %9s %13s%n"
            .formatted(
                "rank",
                "rgets",
                "rputs",
                "atomics",
                "MB read",
                "MB written",
                "total s",
                "network s",
                "paused s",
                "collectives s"));
    Map<String, Share> maps = new LinkedHashMap<>();
    for (Sheet sheet : sheets) {
      text.append(sheet.row());
      sheet.shares().forEach(share -> maps.merge(share.map(), share, Share::plus));
    }
    maps.values().stream()
        .sorted(Comparator.comparingLong(Share::entries).reversed())
        .limit(MOST_MAPS)
        .forEach(
            map ->
                text.append(
                    String.format(
                        Locale.ROOT,
                        "%s: %,d entries, at most %,d on a rank; %.0f%% full; a hit reads %.2f buckets, at worst %d%n",
                        map.map(),
                        map.entries(),
                        map.fullest(),
                        100.0 * map.entries() / map.slots(),
                        (double) map.reads() / Math.max(map.entries(), 1),
                        map.longest())));
    return text.toString();
  }
}
