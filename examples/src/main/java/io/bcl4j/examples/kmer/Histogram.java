package io.bcl4j.examples.kmer;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** How many k-mers have each count. Nearly all counts are small, but none is too large. */
final class Histogram {
  private final long[] small = new long[1024];
  private final SortedMap<Long, Long> large = new TreeMap<>();

  void add(long count) {
    if (count < small.length) {
      small[(int) count]++;
    } else {
      large.merge(count, 1L, Long::sum);
    }
  }

  /** Collective. Returns the frequency of each count on rank 0, and nothing on the others. */
  SortedMap<Long, Long> sumOnRankZero(Team team) {
    LongStream.Builder own = LongStream.builder();
    for (int count = 0; count < small.length; count++) {
      if (small[count] > 0) {
        own.add(count).add(small[count]);
      }
    }
    large.forEach((count, frequency) -> own.add(count).add(frequency));

    SortedMap<Long, Long> sum = new TreeMap<>();
    for (long[] pairs : team.gather(0, Codecs.LONGS, own.build().toArray())) {
      for (int i = 0; i < pairs.length; i += 2) {
        sum.merge(pairs[i], pairs[i + 1], Long::sum);
      }
    }
    return sum;
  }
}
