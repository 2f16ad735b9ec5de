package io.bcl4j.examples.kmer;

import com.dynatrace.hash4j.distinctcount.HyperLogLog;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.Hashes;

/**
 * Estimates how many different k-mers the ranks have seen, in 3 KB. That sizes the filters of
 * {@link Repeats}.
 */
final class DistinctKmers implements KmerScanner.Action {
  /** Gives an error of about 2%. */
  private static final int PRECISION = 12;

  /** One k-mer in 64 is looked at. Its value decides, so it is every time or never. */
  private static final int SAMPLE_BITS = 6;

  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private final HyperLogLog sketch = HyperLogLog.create(PRECISION);

  @Override
  public void accept(long high, long low) {
    long mixed = (high * GOLDEN_RATIO + low) * GOLDEN_RATIO;
    if (mixed >>> (Long.SIZE - SAMPLE_BITS) == 0) {
      sketch.add(Hashes.hash(mixed));
    }
  }

  /** Collective. Returns the same estimate on every rank. */
  long estimate(Team team) {
    byte[] all = team.allReduce(Codecs.BYTES, sketch.getState(), DistinctKmers::union);
    return Math.round(HyperLogLog.wrap(all).getDistinctCountEstimate()) << SAMPLE_BITS;
  }

  private static byte[] union(byte[] a, byte[] b) {
    return HyperLogLog.merge(HyperLogLog.wrap(a), HyperLogLog.wrap(b)).getState();
  }
}
